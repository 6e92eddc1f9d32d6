// A recorded run as a sequence of steps. A step is one move, or one iteration whose moves were not recorded.

import { plainFitness } from "./feasibility.js";

// The head of a move's row, as in swarmcore/kernels/gate.py.
const [KIND, AGENT, PARTNER, COORDINATE, EVALUATIONS, BEFORE, AFTER, KEPT, , , HEAD] = Array(11).keys();

export function triples(flat) {
  return Array.from({ length: flat.length / 3 }, (_, row) => flat.subarray(3 * row, 3 * row + 3));
}

/** A population by agent, with holes for those that have left. @param {Float64Array} population */
export function agentsOf(population) {
  const agents = triples(population);
  for (const [agent, point] of agents.entries()) if (Number.isNaN(point[2])) delete agents[agent];
  return agents;
}

/** The first index below `count` that passes a test which, once passed, stays passed; else `count`. */
export function firstWhere(count, test) {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

const KEPT_FLAG = 128; // as in reels.py

/** The log has a user's start points as ordinary start moves, with the numbers that would have drawn them. */
function asGiven(kind, film) {
  if (!kind.evaluated && !kind.vectors.includes("u")) return kind;
  const given = film.starts.length > 1 ? "one of the start points" : "the start point";
  const sentence = kind.evaluated ? `This is ${given}: it was given, not drawn.` : "The Gaussian is centred on the best start point that was given.";
  return { ...kind, sentence: `${sentence} Its x₍{j}₎ is {candidate}.`, equations: [], shapes: [], line: -1 };
}

export class Reel {
  constructor(film) {
    const { iterations, evaluations, counts, extras, gainers, gains } = film.reel;
    this.film = film;
    this.rowSize = HEAD + film.numberSlots + 3 * film.vectorSlots;
    this.gains = new Map(Array.from(gainers, (move, index) => [move, gains[index]]));
    this.frames = film.frames = [];
    this.starts = [0];
    let first = 0;
    for (const [index, count] of counts.entries()) {
      // `first` is the frame's first move in the reel's arrays. Its `rows` are fetched when a move is to be explained.
      const frame = { iteration: iterations[index], first, count, ...extras[index] };
      this.frames.push(frame);
      this.starts.push(this.starts[index] + (count || 1));
      first += count;
      if (!count) continue;
      const { agents, best, gains } = this.replay(index, count);
      const population = new Float64Array(3 * agents.length).fill(NaN);
      agents.forEach((point, agent) => population.set(point, 3 * agent));
      frame.after = { evaluations: evaluations[index], population, best, gains, tabu: frame.tabu };
    }
    this.length = this.starts.at(-1);
  }

  /** A position counts the steps taken. Returns its frame, the steps taken in it, and how many it has. */
  locate(position) {
    const index = firstWhere(this.frames.length - 1, (each) => this.starts[each + 1] >= position);
    return [index, position - this.starts[index], this.starts[index + 1] - this.starts[index]];
  }

  kind(frame, place) {
    return this.film.kinds[this.film.reel.codes[frame.first + place] % KEPT_FLAG];
  }

  before(index) {
    return this.frames[index].before ?? this.frames[index - 1].after;
  }

  /** Time counts frames, so that playback is even however many moves each has. */
  timeAt(position) {
    const [index, taken, count] = this.locate(position);
    return index + taken / count;
  }

  positionAtTime(time) {
    const index = Math.min(Math.floor(time), this.frames.length - 1);
    const count = this.starts[index + 1] - this.starts[index];
    return this.starts[index] + Math.min(count, Math.floor((time - index) * count + 1e-6));
  }

  evaluationsAt(position) {
    const [index, taken] = this.locate(position);
    const frame = this.frames[index];
    if (!taken) return 0;
    let { evaluations } = frame.after;
    for (let place = taken; place < frame.count; place++) evaluations -= this.kind(frame, place).evaluated;
    return evaluations;
  }

  iterationsAt(position) {
    const [index, taken, count] = this.locate(position);
    return this.frames[index].iteration - 1 + taken / count;
  }

  /** The position of a player's anchor, which may come from another run. */
  positionAt({ atEnd, evaluations, iterations }) {
    if (atEnd) return this.length;
    if (iterations === undefined) return this.positionAtEvaluations(evaluations);
    return firstWhere(this.length, (position) => this.iterationsAt(position + 1) > iterations + 1e-9);
  }

  positionAtEvaluations(evaluations) {
    return firstWhere(this.length, (position) => this.evaluationsAt(position + 1) > evaluations);
  }

  /** Whether a move, a phase or an iteration ends at this position. */
  ends(position, unit) {
    const [index, taken, count] = this.locate(position);
    if (unit === "Move" || taken === 0 || taken === count) return true;
    const phase = (place) => this.kind(this.frames[index], place).phase;
    return unit === "Phase" && phase(taken - 1) !== phase(taken);
  }

  step(position, unit, direction) {
    let next = position;
    do next += direction;
    while (next > 0 && next < this.length && !this.ends(next, unit));
    return Math.max(0, Math.min(next, this.length));
  }

  /** Vectors are [a, b, j]: the two shown coordinates, and the one that the sentence follows. */
  move(frame, place) {
    const row = frame.rows.subarray(place * this.rowSize, (place + 1) * this.rowSize);
    const logged = this.film.kinds[row[KIND]];
    const kind = row[EVALUATIONS] <= this.film.starts.length && this.film.starts.length && !frame.iteration ? asGiven(logged, this.film) : logged;
    const slots = triples(row.subarray(HEAD + this.film.numberSlots));
    return {
      kind,
      agent: row[AGENT],
      partner: row[PARTNER],
      coordinate: row[COORDINATE],
      axes: this.film.axes,
      before: row[BEFORE],
      after: row[AFTER],
      kept: row[KEPT] === 1,
      numbers: Object.fromEntries(kind.numbers.map((name, index) => [name, name === "fit" ? plainFitness(row[HEAD + index], this.film) : row[HEAD + index]])),
      vectors: Object.fromEntries(["origin", "candidate", ...kind.vectors].map((name, index) => [name, slots[index]])),
    };
  }

  /** Everything to draw at a position. It is `waiting` while its move's numbers have not been fetched. */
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
      tabu: (complete ? frame.after : this.before(index)).tabu,
      move: frame.rows && taken ? this.move(frame, taken - 1) : null,
      waiting: Boolean(frame.count && taken && !frame.rows),
      settled: complete || !index ? frame : this.frames[index - 1],
    };
  }

  /** The swarm after so many steps of a frame. */
  replay(index, taken) {
    const frame = this.frames[index];
    const { codes, agents, points } = this.film.reel;
    const start = frame.count || !taken ? this.before(index) : frame.after;
    const state = { agents: agentsOf(start.population), best: start.best, gains: Array.from(start.gains), candidates: [] };
    for (let move = frame.first; move < frame.first + Math.min(taken, frame.count); move++) {
      const code = codes[move] % KEPT_FLAG;
      const [kind, point] = [this.film.kinds[code], points.subarray(3 * move, 3 * move + 3)];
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
