// Turns --brand-color into the accent colours of style/tokens.css, changed only as far as reading needs.

/** @typedef {number[]} Rgb */

const [BLACK, WHITE] = [0, 255].map((it) => [it, it, it]);
/** Each `background` is harder to read on than any of that theme's own, the tinted one included. */
const THEMES = [
  { background: [228, 228, 228], ink: BLACK },
  { background: [54, 54, 54], ink: WHITE },
];
const TEXT_CONTRAST = 4.5;
/** Enough to see a button's shape. */
const FILL_CONTRAST = 1.1;

/** @param {string} color As `#rrggbb`. */
export function applyBrandColor(color) {
  const brand = [1, 3, 5].map((at) => parseInt(color.slice(at, at + 2), 16));
  const [light, dark] = THEMES.map(({ background, ink }) => {
    /** @param {number} least */
    const withContrast = (least) => {
      let [shade, share] = [brand, 0];
      const isOnInkSide = () => contrast(shade, ink) < contrast(background, ink);
      while (!isOnInkSide() || contrast(shade, background) < least) shade = mix(brand, ink, (share += 0.01));
      return shade;
    };
    const [accent, fill] = [withContrast(TEXT_CONTRAST), withContrast(FILL_CONTRAST)];
    const [text, opposite] = contrast(fill, WHITE) >= TEXT_CONTRAST ? [WHITE, BLACK] : [BLACK, WHITE];
    return {
      accent,
      "accent-hover": mix(accent, ink, 0.2),
      "primary-fill": fill,
      "primary-hover": mix(fill, opposite, 0.15),
      "primary-text": text,
    };
  });
  const { style } = document.documentElement;
  for (const name of /** @type {(keyof typeof light)[]} */ (Object.keys(light)))
    style.setProperty(`--${name}`, `light-dark(rgb(${light[name]}), rgb(${dark[name]}))`);
  style.setProperty("--on-accent", "light-dark(#fff, #000)");
  style.setProperty("--accent-soft", `color-mix(in srgb, ${color} 10%, var(--surface))`);
}

/** @type {(from: Rgb, to: Rgb, share: number) => Rgb} */
const mix = (from, to, share) => from.map((it, at) => Math.round(it + (to[at] - it) * share));

/**
 * The contrast ratio of WCAG 2.
 * @type {(...colors: [Rgb, Rgb]) => number}
 */
function contrast(...colors) {
  const levels = colors.map((color) => {
    const [red, green, blue] = color
      .map((it) => it / 255)
      .map((it) => (it <= 0.04045 ? it / 12.92 : ((it + 0.055) / 1.055) ** 2.4));
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
  });
  return Math.max(...levels) / Math.min(...levels);
}
