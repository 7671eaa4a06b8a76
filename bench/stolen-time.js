// A virtual machine's host can take its cores away for milliseconds, which then pass for the product's.
import { readFileSync } from "node:fs";

/** @type {() => {busy: number, stolen: number}} */
function ticks() {
  const [user, nice, system, , , irq, softirq, stolen] = readFileSync("/proc/stat", "utf8")
    .split(/\s+/)
    .slice(1)
    .map(Number);
  return { busy: user + nice + system + irq + softirq + stolen, stolen };
}

/**
 * Returns a function that prints what share of the cores' busy time the host has taken since.
 * @type {() => () => void}
 */
export function watchStolenTime() {
  if (process.platform !== "linux") return () => {};
  const before = ticks();
  return () => {
    const after = ticks();
    const share = (after.stolen - before.stolen) / (after.busy - before.busy);
    console.log(`The host took ${Math.round(share * 100)}% of the cores' busy time.\n`);
  };
}
