// Costs that stand for a violation, as swarmcore/kernels/feasibility.py encodes them.

const INFEASIBLE = 2 ** 400;
const float = new Float64Array([INFEASIBLE]);
const bits = new BigInt64Array(float.buffer);
const [FIRST_BITS, SHIFT] = [bits[0], 5n];

/** @param {number} cost @param {Message} recording */
export const isInfeasible = (cost, recording) => recording.constrained && cost >= INFEASIBLE && cost < Infinity;

/** @param {number} cost @param {Message} recording */
export const isSolution = (cost, recording) => Number.isFinite(cost) && !isInfeasible(cost, recording);

/** Of an infeasible cost. @param {number} cost */
export function violationOf(cost) {
  float[0] = cost;
  bits[0] = (bits[0] - FIRST_BITS - 1n) << SHIFT;
  return float[0] || Number.MIN_VALUE;
}

/** A fitness 1/(1+f) that was made from such a cost is as good as none. @param {number} fitness @param {Message} recording */
export const plainFitness = (fitness, recording) => (recording.constrained && fitness <= 1 / INFEASIBLE ? 0 : fitness);
