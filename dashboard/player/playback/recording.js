// A recorded run as a sequence of steps. A step is one move, or one iteration whose moves were not recorded.

import { plainFitness } from "./feasibility.js";

// The head of a move's row, as in swarmcore/kernels/gate.py.
const [KIND, AGENT, PARTNER, COORDINATE, EVALUATIONS, BEFORE, AFTER, KEPT, , , HEAD] = Array(11).keys();
const KEPT_FLAG = 128; // as in traces.py

/** Rows of three, as views of a flat array. @param {Float64Array} flat */
export function triples(flat) {
  return Array.from({ length: flat.length / 3 }, (_, row) => flat.subarray(3 * row, 3 * row + 3));
}

/** A population by agent, with holes for those that have left. @param {Float64Array} population */
function agentsOf(population) {
  const agents = triples(population);
  for (const [agent, point] of agents.entries()) if (Number.isNaN(point[2])) delete agents[agent];
  return agents;
}

/** The first index below `count` that passes a test which, once passed, stays passed; else `count`. @param {number} count @param {(index: number) => boolean} test */
export function firstWhere(count, test) {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** It also has every field that records.py and the picture's own records.py send. */
export class Recording {
  /** @param {Message} fields */
  constructor(fields) {
    Object.assign(this, fields);
    this.trace = fields.trace;
    this.kinds = fields.kinds;
    this.firstVector = HEAD + fields.numberSlots;
    this.rowSize = this.firstVector + 3 * fields.vectorSlots;
    const { iterations, evaluations, counts, extras, gainers, gains } = this.trace;
    this.gains = new Map(Array.from(gainers, (move, index) => [move, gains[index]]));
    /** @type {Message[]} */
    this.frames = [];
    this.offsets = [0]; // the position at which each frame begins, and then the end
    let first = 0;
    for (const [index, count] of counts.entries()) {
      // `first` is the frame's first move in the trace's arrays. Its `rows` are fetched when a move is to be explained.
      const frame = { iteration: iterations[index], first, count, ...extras[index] };
      this.frames.push(frame);
      this.offsets.push(this.offsets[index] + (count || 1));
      first += count;
      if (!count) continue;
      const { agents, best, gains } = this.replay(index, count);
      const population = new Float64Array(3 * agents.length).fill(NaN);
      agents.forEach((point, agent) => population.set(point, 3 * agent));
      frame.after = { evaluations: evaluations[index], population, best, gains, memory: frame.memory };
    }
    this.length = this.offsets[counts.length];
  }

  /** A position counts the steps taken. Returns its frame, the steps taken in it, and how many it has. @param {number} position */
  locate(position) {
    const index = firstWhere(this.frames.length - 1, (each) => this.offsets[each + 1] >= position);
    return [index, position - this.offsets[index], this.offsets[index + 1] - this.offsets[index]];
  }

  /** @param {Message} frame @param {number} place */
  kind(frame, place) {
    return this.kinds[this.trace.codes[frame.first + place] % KEPT_FLAG];
  }

  /** The swarm as a frame begins. @param {number} index */
  before(index) {
    return this.frames[index].before ?? this.frames[index - 1].after;
  }

  /** Time counts frames, so that playback is even however many moves each has. @param {number} position */
  timeAt(position) {
    const [index, taken, count] = this.locate(position);
    return index + taken / count;
  }

  /** @param {number} time */
  positionAtTime(time) {
    const index = Math.min(Math.floor(time), this.frames.length - 1);
    const count = this.offsets[index + 1] - this.offsets[index];
    return this.offsets[index] + Math.min(count, Math.floor((time - index) * count + 1e-6));
  }

  /** @param {number} position */
  evaluationsAt(position) {
    const [index, taken] = this.locate(position);
    const frame = this.frames[index];
    if (!taken) return 0;
    let { evaluations } = frame.after;
    for (let place = taken; place < frame.count; place++) evaluations -= this.kind(frame, place).evaluated;
    return evaluations;
  }

  /** @param {number} position */
  iterationsAt(position) {
    const [index, taken, count] = this.locate(position);
    return this.frames[index].iteration - 1 + taken / count;
  }

  /** The position of a player's anchor, which may come from another run. @param {Message} anchor */
  positionAt({ atEnd, evaluations, iterations }) {
    if (atEnd) return this.length;
    if (iterations === undefined) return this.positionAtEvaluations(evaluations);
    return firstWhere(this.length, (position) => this.iterationsAt(position + 1) > iterations + 1e-9);
  }

  /** @param {number} evaluations */
  positionAtEvaluations(evaluations) {
    return firstWhere(this.length, (position) => this.evaluationsAt(position + 1) > evaluations);
  }

  /** Whether a move, a phase or an iteration ends at this position. @param {number} position @param {string} unit */
  ends(position, unit) {
    const [index, taken, count] = this.locate(position);
    if (unit === "Move" || taken === 0 || taken === count) return true;
    const phase = (/** @type {number} */ place) => this.kind(this.frames[index], place).phase;
    return unit === "Phase" && phase(taken - 1) !== phase(taken);
  }

  /** @param {number} position @param {string} unit @param {number} direction */
  step(position, unit, direction) {
    let next = position;
    do next += direction;
    while (next > 0 && next < this.length && !this.ends(next, unit));
    return Math.max(0, Math.min(next, this.length));
  }

  /** A move with its numbers. Of each vector's three, the last is the one that the sentence follows. @param {Message} frame @param {number} place @returns {Message} */
  move(frame, place) {
    const row = frame.rows.subarray(place * this.rowSize, (place + 1) * this.rowSize);
    const [kind, slots] = [this.kinds[row[KIND]], triples(row.subarray(this.firstVector))];
    return {
      kind,
      agent: row[AGENT],
      partner: row[PARTNER],
      coordinate: row[COORDINATE],
      evaluations: row[EVALUATIONS],
      before: row[BEFORE],
      after: row[AFTER],
      kept: row[KEPT] === 1,
      numbers: Object.fromEntries(kind.numbers.map((/** @type {string} */ name, /** @type {number} */ index) => [name, name === "fit" ? plainFitness(row[HEAD + index], this) : row[HEAD + index]])),
      vectors: Object.fromEntries(["origin", "candidate", ...kind.vectors].map((name, index) => [name, slots[index]])),
    };
  }

  /** Everything to draw at a position. It is `waiting` while its move's numbers have not been fetched. @param {number} position */
  state(position) {
    const [index, taken, count] = this.locate(position);
    const frame = this.frames[index];
    const complete = taken === count;
    return {
      index,
      frame,
      taken,
      count,
      evaluations: this.evaluationsAt(position),
      ...this.replay(index, taken),
      memory: (complete ? frame.after : this.before(index)).memory,
      move: frame.rows && taken ? this.move(frame, taken - 1) : null,
      waiting: Boolean(frame.count && taken && !frame.rows),
      settled: complete || !index ? frame : this.frames[index - 1],
    };
  }

  /** The swarm after so many steps of a frame. @param {number} index @param {number} taken */
  replay(index, taken) {
    const frame = this.frames[index];
    const { codes, agents, points } = this.trace;
    const start = frame.count || !taken ? this.before(index) : frame.after;
    const state = { agents: agentsOf(start.population), best: start.best, gains: [...start.gains], candidates: /** @type {Message[]} */ ([]) };
    for (let move = frame.first; move < frame.first + Math.min(taken, frame.count); move++) {
      const code = codes[move] % KEPT_FLAG;
      const [kind, point] = [this.kinds[code], points.subarray(3 * move, 3 * move + 3)];
      const moves = kind.effect === "always" || (kind.effect === "if-kept" && codes[move] >= KEPT_FLAG);
      if (moves) state.agents[agents[move] - 1] = point;
      if (kind.effect === "sort") state.agents.sort((one, other) => (one[2] < other[2] ? -1 : +(one[2] > other[2])));
      else if (kind.effect === "remove") delete state.agents[agents[move] - 1];
      else if (!moves) state.candidates.push({ point, kind });
      if (kind.evaluated && point[2] < state.best[2]) state.best = point;
      state.gains[code] += this.gains.get(move) ?? 0;
    }
    return state;
  }
}
