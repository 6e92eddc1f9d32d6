// Costs that stand for a violation, as swarmcore/kernels/feasibility.py encodes them, and whole numbers.

/** @typedef {import("../server/requests.js").Message} Message */

const INFEASIBLE = 2 ** 400;
const float = new Float64Array([INFEASIBLE]);
const bits = new BigInt64Array(float.buffer);
const [FIRST_BITS, SHIFT] = [bits[0], 5n];

/** @param {number} cost @param {Message} film */
export const isInfeasible = (cost, film) => film.constrained && cost >= INFEASIBLE && cost < Infinity;

/** @param {number} cost @param {Message} film */
export const isSolution = (cost, film) => Number.isFinite(cost) && !isInfeasible(cost, film);

/** Of an infeasible cost. @param {number} cost */
export function violationOf(cost) {
  float[0] = cost;
  bits[0] = (bits[0] - FIRST_BITS - 1n) << SHIFT;
  return float[0] || Number.MIN_VALUE;
}

/** A fitness 1/(1+f) that was made from such a cost is as good as none. @param {number} fitness @param {Message} film */
export const plainFitness = (fitness, film) => (film.constrained && fitness <= 1 / INFEASIBLE ? 0 : fitness);

/** Halves go to the even number, as at the gate. @param {number} value */
export const nearestWhole = (value) => (Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value)) + 0;

/** A point of the map, as the function saw it. @param {ArrayLike<number>} point @param {Message} film */
export const asEvaluated = (point, film) => Array.from(point, (value, axis) => (axis < 2 && film.whole.includes(film.axes[axis]) ? nearestWhole(value) : value));
