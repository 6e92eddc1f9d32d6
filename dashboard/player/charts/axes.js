// Data to pixels, and the ranges of axes.

/** @typedef {{ left: number, top: number, width: number, height: number }} Box */
/** @typedef {Box & { window: number[], x: (value: number) => number, y: (value: number) => number }} Axes */

/** @param {Box} box @param {number[]} window left, right, bottom and top @returns {Axes} */
export function axesOver({ left, top, width, height }, window) {
  const [x0, x1, y0, y1] = window;
  return { left, top, width, height, window, x: (value) => left + ((value - x0) / (x1 - x0)) * width, y: (value) => top + ((y1 - value) / (y1 - y0)) * height };
}

/** A range with some room around the finite values. Its ends are round, so that small changes leave it alone. @param {Iterable<number>[]} series */
export function rangeOf(series) {
  let [low, high] = [Infinity, -Infinity];
  for (const values of series) {
    for (const value of values) if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  if (low > high) return [0, 1];
  const step = 2 ** Math.round(Math.log2((high / 2 - low / 2 || Math.abs(high) || 1) / 8));
  return [(Math.floor(low / step) - 0.5) * step, (Math.ceil(high / step) + 0.5) * step];
}

/** The name of a coordinate, such as x₁. @param {number} index */
export const coordinateName = (index) => `x${String(index + 1).replace(/\d/g, (digit) => "₀₁₂₃₄₅₆₇₈₉"[+digit])}`;

/** With the variable's own name, if it has one. @param {number} index @param {string[]} variables */
export const coordinateTitle = (index, variables) => [coordinateName(index), variables[index]].filter(Boolean).join(", ");

/** @param {Box} one @param {Box} other */
export const overlap = (one, other) =>
  one.left < other.left + other.width && other.left < one.left + one.width && one.top < other.top + other.height && other.top < one.top + one.height;

/** @param {number[]} centre @param {number} radius @returns {Box} */
export const boxAround = ([x, y], radius) => ({ left: x - radius, top: y - radius, width: 2 * radius, height: 2 * radius });
