/** @type {(samples: number[], fraction: number) => number} */
export function percentile(samples, fraction) {
  return samples.toSorted((a, b) => a - b)[Math.ceil(samples.length * fraction) - 1];
}

/** @type {(samples: number[]) => number} */
export const median = (samples) => percentile(samples, 0.5);

/** @type {(value: number) => string} */
export const rounded = (value) => value.toLocaleString("en-US", { maximumSignificantDigits: 3 });

/**
 * The median, then the least and the most.
 * @type {(samples: number[]) => string}
 */
export function spread(samples) {
  return `${rounded(median(samples))} (${rounded(Math.min(...samples))}–${rounded(Math.max(...samples))})`;
}

/** @type {(a: number[], b: number[]) => string} */
export const ratio = (a, b) => `${(median(a) / median(b)).toFixed(2)}×`;

/**
 * For runs so long that the machine's speed drifts between rounds: each ratio is taken within a round.
 * @type {(a: number[], b: number[]) => string}
 */
export function ratioByRound(a, b) {
  const ratios = a.map((value, round) => value / b[round]);
  return `${median(ratios).toFixed(2)}× (${Math.min(...ratios).toFixed(2)}–${Math.max(...ratios).toFixed(2)})`;
}

/** @type {(header: string[], rows: string[][]) => void} */
export function printTable(header, rows) {
  const lines = [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  console.log(`${lines.join("\n")}\n`);
}
