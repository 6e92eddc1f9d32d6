// The arrows that a move's terms make on the map.

import { total, valuesOf } from "../moves/equation.js";

/** @typedef {import("../moves/equation.js").Term} Term */
/** @typedef {import("../moves/equation.js").Equation} Equation */

/**
 * The terms that have arrows, tip to tail in the map's two coordinates.
 * @param {Message} move
 * @returns {{term: Term, tail: number[], tip: number[]}[]}
 */
export function arrowsOf(move) {
  const { coordinate, axes, vectors } = move;
  /** @param {Term[]} terms */
  const reach = (terms) =>
    [0, 1].map((axis) => {
      if (coordinate >= 0 && axes[axis] !== coordinate) return vectors.origin[axis];
      const isStep = terms.every(({ arrow }) => arrow);
      return (isStep ? vectors.origin[axis] : 0) + total(terms, valuesOf(move, axis));
    });
  return move.kind.equations.flatMap((/** @type {Equation} */ { terms }) =>
    terms.flatMap((term, index) => (term.arrow ? [{ term, tail: reach(terms.slice(0, index)), tip: reach(terms.slice(0, index + 1)) }] : [])),
  );
}

/**
 * The drawn terms that scale the difference of two linked points. The map joins those to each other, not to the origin.
 * @param {Message} kind
 * @returns {{term: Term, ends: string[]}[]} `ends` name the difference's tail and tip
 */
export function differencesOf({ equations, shapes }) {
  const linked = (/** @type {unknown} */ end) => shapes.some((/** @type {Message} */ { form, at }) => form === "link" && at === end);
  return equations.flatMap((/** @type {Equation} */ { terms }) =>
    terms.flatMap((term) => {
      const [operation, tip, tail] = Array.isArray(term.tree) && term.tree[0] === "*" && Array.isArray(term.tree[2]) ? term.tree[2] : [];
      return term.arrow && operation === "-" && linked(tip) && linked(tail) ? [{ term, ends: [tail, tip] }] : [];
    }),
  );
}
