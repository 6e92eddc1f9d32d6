// The picture of one move: its shapes, the arrows of its terms, its step, and whether it was kept.

import { colourOf } from "../moves/equation.js";
import { arrowsOf, differencesOf } from "./arrows.js";
import { asEvaluated } from "./recording.js";

const CLOSEST = 1e-9; // of the box; past this, axis labels run out of digits

/** A window of the box's proportions around the move's step, arrows and regions. */
export function windowAround(move, [left, right, bottom, top]) {
  const { kind, vectors } = move;
  const points = [vectors.origin, vectors.candidate, ...arrowsOf(move).flatMap(({ tail, tip }) => [tail, tip])];
  points.push(...differencesOf(kind).flatMap(({ ends }) => ends.map((name) => vectors[name])));
  for (const { at, size } of kind.shapes) {
    const shifted = (by, sign) => [0, 1].map((axis) => vectors[at][axis] + sign * by[axis]);
    if (size) points.push(shifted(vectors[size], 1), shifted(vectors[size], -1));
  }
  const widths = [right - left, top - bottom];
  const ends = [0, 1].map((axis) => [Math.min, Math.max].map((end) => end(...points.map((point) => point[axis]))));
  const share = Math.max(CLOSEST, ...ends.map(([low, high], axis) => (high - low) / widths[axis])) * 0.9;
  return share < 0.5 ? ends.flatMap(([low, high], axis) => [-1, 1].map((side) => (low + high) / 2 + side * share * widths[axis])) : null;
}

/** `view` maps a point to pixels with `at`, and half-widths with `span`. */
export function drawMove(pen, view, move, film) {
  const { kind, vectors } = move;
  if (kind.effect === "sort") return;
  const { ink, kept, refused } = pen.theme;
  const [origin, candidate] = [view.at(vectors.origin), view.at(vectors.candidate)];
  if (kind.effect === "remove") {
    pen.marks("cross", [origin], 7, null, refused, 2.5);
    return pen.label(`${film.agent} ${move.agent + 1} leaves`, origin, refused);
  }
  const labels = [];
  const differences = differencesOf(kind);
  for (const { term, ends } of differences) pen.line(...ends.map((name) => view.at(vectors[name])), colourOf(kind, term, pen.theme), 2, [6, 4]);
  for (const shape of kind.shapes) {
    const vector = vectors[shape.at];
    if (shape.form === "link") {
      if (!differences.some(({ ends }) => ends.includes(shape.at))) pen.line(origin, view.at(vector), ink, 1.2, [3, 5]);
      pen.marks("square", [view.at(vector)], 7, null, ink, 1.5);
      labels.push([shape.label, view.at(vector)]);
    } else if (shape.form !== "diagonal") {
      const [centre, span] = [view.at(vector), view.span(vectors[shape.size])];
      pen.region(shape.form, centre, span, ink);
      pen.marks("plus", [centre], 4, null, ink, 1.5);
      const corner = [centre[0], centre[1] - Math.abs(span[1])];
      labels.push([shape.label, pen.sees(corner) ? corner : centre]);
    }
  }
  const taken = move.kept || kind.effect === "always";
  const colour = move.kept ? kept : taken ? ink : refused;
  pen.marks("circle", [origin], 8, null, ink, 1.5);
  const arrows = arrowsOf(move);
  pen.arrow(origin, candidate, colour, arrows.length ? 1.2 : 2);
  for (const { term, tail, tip } of arrows) {
    const [from, to, hue] = [view.at(tail), view.at(tip), colourOf(kind, term, pen.theme)];
    pen.arrow(from, to, hue, 2.5);
    if (Math.hypot(to[0] - from[0], to[1] - from[1]) > 4) labels.unshift([term.arrow, [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2], hue]);
  }
  // The equation follows one coordinate, and would leave a repair of the other unexplained.
  const { result, limit } = kind.equations.at(-1) ?? {};
  if (limit?.to === "candidate" && [0, 1].some((axis) => vectors[result][axis] !== vectors.candidate[axis])) {
    const outside = view.at(vectors[result]);
    pen.line(outside, candidate, ink, 1.5, [2, 3]);
    labels.push([limit.by.toLowerCase(), [0, 1].map((axis) => (outside[axis] + 2 * candidate[axis]) / 3)]);
  }
  const rounded = view.at(asEvaluated(vectors.candidate, film));
  if (kind.evaluated && Math.hypot(rounded[0] - candidate[0], rounded[1] - candidate[1]) > 10) {
    pen.line(candidate, rounded, ink, 1.5, [2, 3]);
    pen.marks("square", [rounded], 3, ink, null);
    labels.push(["rounded", rounded]);
  }
  if (taken) pen.marks("circle", [candidate], 8, null, colour, 2.5);
  else pen.marks("cross", [candidate], 7, null, colour, 2.5);
  const verdict = !kind.evaluated && !move.kept && Number.isNaN(move.after) ? "tabu" : move.kept ? "kept" : "refused";
  const name = move.agent < 0 ? "" : `${film.agent} ${move.agent + 1}`;
  pen.label(kind.effect === "if-kept" ? verdict : kind.effect === "none" ? (kind.evaluated ? "probe" : "centre") : name, candidate, colour);
  for (const label of labels) pen.label(...label);
  if (kind.effect === "if-kept" && !film.ranked) pen.label(name, origin);
}
