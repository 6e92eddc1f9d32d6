// A recorded run as a sequence of steps. A step is one move, or one iteration whose moves were not recorded.

// The head of a move's row, as in swarmcore/engine/gate.py.
const [KIND, AGENT, PARTNER, COORDINATE, EVALUATIONS, BEFORE, AFTER, KEPT, BEST, GAIN, HEAD] = Array(11).keys();

export function triples(flat) {
  return Array.from({ length: flat.length / 3 }, (_, row) => flat.subarray(3 * row, 3 * row + 3));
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

export class Reel {
  constructor(film) {
    this.film = film;
    this.frames = film.frames;
    this.rowSize = HEAD + film.numberSlots + 3 * film.vectorSlots;
    this.starts = [0];
    for (const frame of this.frames) this.starts.push(this.starts.at(-1) + (frame.moves ? frame.moves.length / this.rowSize : 1));
    this.length = this.starts.at(-1);
  }

  /** A position counts the steps taken. Returns its frame, the steps taken in it, and how many it has. */
  locate(position) {
    const index = firstWhere(this.frames.length - 1, (each) => this.starts[each + 1] >= position);
    return [index, position - this.starts[index], this.starts[index + 1] - this.starts[index]];
  }

  row(frame, place) {
    return frame.moves.subarray(place * this.rowSize, (place + 1) * this.rowSize);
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
    return !taken ? 0 : frame.moves ? this.row(frame, taken - 1)[EVALUATIONS] : frame.after.evaluations;
  }

  positionAtEvaluations(evaluations) {
    return firstWhere(this.length, (position) => this.evaluationsAt(position + 1) > evaluations);
  }

  /** Whether a move, a phase or an iteration ends at this position. */
  ends(position, unit) {
    const [index, taken, count] = this.locate(position);
    if (unit === "Move" || taken === 0 || taken === count) return true;
    const phase = (place) => this.film.kinds[this.row(this.frames[index], place)[KIND]].phase;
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
    const row = this.row(frame, place);
    const kind = this.film.kinds[row[KIND]];
    const slots = triples(row.subarray(HEAD + this.film.numberSlots));
    return {
      kind,
      agent: row[AGENT],
      partner: row[PARTNER],
      coordinate: row[COORDINATE],
      before: row[BEFORE],
      after: row[AFTER],
      kept: row[KEPT] === 1,
      numbers: Object.fromEntries(kind.numbers.map((name, index) => [name, row[HEAD + index]])),
      vectors: Object.fromEntries(["origin", "candidate", ...kind.vectors].map((name, index) => [name, slots[index]])),
    };
  }

  /** Everything to draw at a position, found by replaying its frame's moves. */
  state(position) {
    const [index, taken, count] = this.locate(position);
    const frame = this.frames[index];
    const start = frame.moves || !taken ? this.before(index) : frame.after;
    const complete = taken === count;
    const state = {
      index,
      frame,
      taken,
      count,
      evaluations: this.evaluationsAt(position),
      agents: triples(start.population),
      best: start.best,
      gains: Array.from(start.gains),
      tabu: (complete ? frame.after : start).tabu,
      candidates: [],
      move: frame.moves && taken ? this.move(frame, taken - 1) : null,
      settled: complete || !index ? frame : this.frames[index - 1],
    };
    for (let place = 0; frame.moves && place < taken; place++) this.replay(state, this.row(frame, place));
    return state;
  }

  replay(state, row) {
    const kind = this.film.kinds[row[KIND]];
    const at = HEAD + this.film.numberSlots + 3;
    const point = [row[at], row[at + 1], row[AFTER]];
    const moves = kind.effect === "always" || (kind.effect === "if-kept" && row[KEPT]);
    if (moves) state.agents[row[AGENT]] = point;
    if (kind.effect === "sort") state.agents.sort((one, other) => (one[2] < other[2] ? -1 : +(one[2] > other[2])));
    else if (!moves) state.candidates.push({ point, kind });
    if (row[BEST] < state.best[2]) state.best = point;
    state.gains[row[KIND]] += row[GAIN];
  }
}
