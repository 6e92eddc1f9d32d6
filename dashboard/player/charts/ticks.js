// Round values along an axis, and their labels. They follow Plotly's rules, so that the player matches the charts beside it.

/** @typedef {{ value: number, text: string }} Tick */

/** The label formats of d3 that axes may ask for. @type {Record<string, Intl.NumberFormatOptions>} */
const FORMATS = { ",~f": { maximumFractionDigits: 6 }, "~s": { notation: "compact", maximumSignificantDigits: 6 } };
const LARGEST_PLAIN_EXPONENT = 3;

/** @param {number} value */
const exponentOf = (value) => Math.floor(Math.log10(value) + 0.01);

/** At most about `count` ticks, whose step is 1, 2 or 5 times a power of ten. @param {number[]} range @param {number} count @param {string} [format] @returns {Tick[]} */
export function ticksOver([low, high], count, format) {
  const rough = high / count - low / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([2, 5].find((each) => each > rough / power) ?? 10);
  const slack = rough * (count / 1e4); // so that rounding cannot lose a tick at either end
  const largest = exponentOf(Math.max(-low, high));
  const exponent = Math.abs(largest) > LARGEST_PLAIN_EXPONENT ? largest : 0;
  const decimals = Math.max(0, Math.min(exponent - exponentOf(step), 20));
  /** @param {number} value */
  function label(value) {
    if (format) return value.toLocaleString("en", FORMATS[format]);
    const digits = String(+(value / 10 ** exponent).toFixed(decimals));
    return value && exponent ? `${digits}e${exponent > 0 ? "+" : ""}${exponent}` : digits;
  }
  const values = Array.from({ length: count + 1 }, (_, place) => (Math.ceil((low - slack) / step) + place) * step);
  return values.filter((value) => value <= high + slack).map((value) => ({ value, text: label(value).replaceAll("-", "−") }));
}
