// A move's equations as elements: first all in symbols, then all in numbers. A line breaks only between terms.

import { el } from "../common/dom.js";
import { colourOf, rounded, valuesOf } from "./equation.js";
import { rich } from "../common/rich.js";
import { digitsBeside, number } from "./sentence.js";

/** @typedef {import("./equation.js").Tree} Tree */
/** @typedef {import("./equation.js").Equation} Equation */
/** @typedef {(string | Node)[]} Parts */
/** @typedef {{leaf: (name: string) => string | Node, times: string}} Style */

/** @type {Record<string, number>} */
const BINDING = { "+": 1, "-": 1, neg: 1, "*": 2, "/": 2, "**": 3 };
/** @type {Record<string, string>} */
const SIGNS = { "+": " + ", "-": " − ", "/": " / " };

/** @param {string} symbol */
const variable = (symbol) => el("var", {}, ...rich(symbol));

/**
 * A tree in brackets if it binds less than `needed`. A negative number has them unless it `leads`.
 * @param {Tree} tree @param {Style} style @param {number} needed @param {boolean} leads
 * @returns {Parts}
 */
function written(tree, style, needed, leads) {
  if (!Array.isArray(tree)) {
    const leaf = typeof tree === "string" ? style.leaf(tree) : number(tree, 17);
    return typeof leaf === "string" && leaf.startsWith("−") && !leads ? [`(${leaf})`] : [leaf];
  }
  const [operation, one, other] = tree;
  const [binding, afresh] = [BINDING[operation], (/** @type {Tree} */ inner) => written(inner, style, 0, true)];
  if (operation === "abs") return ["|", ...afresh(one), "|"];
  if (!binding) return [operation === "sqrt" ? "√(" : `${operation}(`, ...afresh(one), ")"];
  if (binding < needed) return ["(", ...afresh(tree), ")"];
  if (operation === "neg") return ["−", ...written(one, style, 2, false)];
  if (operation === "**") return [...written(one, style, 4, false), el("sup", {}, ...afresh(other))];
  return [...written(one, style, binding, leads), SIGNS[operation] ?? style.times, ...written(other, style, binding + 1, false)];
}

/** @param {Equation} equation @param {Style} style */
function termsIn({ terms }, style) {
  return terms.map(({ sign, tree }, index) => [index ? (sign > 0 ? "+ " : "− ") : "", ...written(tree, style, 2, !index)]);
}

/**
 * The main equation has its numbers under its symbols. The others, which lead to it or from it, run on where they fit.
 * @param {Equation} equation @param {Message} move @param {Record<string, string>} symbols @param {Message} theme @param {boolean} main
 */
function line(equation, move, symbols, theme, main) {
  const texts = rounded(equation, valuesOf(move));
  const inSymbols = termsIn(equation, { leaf: (name) => variable(symbols[name]), times: "·" });
  const inNumbers = termsIn(equation, { leaf: (name) => texts[name], times: " × " });
  const [above, below] = [inSymbols.map((parts) => el("span.sl-symbols", {}, ...parts)), inNumbers.map((parts) => el("span.sl-numbers", {}, ...parts))];
  const name = el("span.sl-name", {}, variable(symbols[equation.result]), " =");
  const result = el("span.sl-result", {}, `= ${texts[equation.result]}`);
  const colours = equation.terms.map((term) => colourOf(move.kind, term, theme) || "inherit");
  const terms = equation.terms.map((term, index) => el("span.sl-term", { title: term.arrow, style: `color: ${colours[index]}` }, above[index]));
  for (const [index, numbers] of below.entries()) numbers.style.color = colours[index];
  const equals = el("span", {}, "=");
  if (main) return el(".sl-equation.sl-main", {}, name, el(".sl-sum", {}, ...terms), equals, el(".sl-sum", {}, ...below, result));
  return el(".sl-equation", {}, el(".sl-sum", {}, name, ...(equation.terms.some(({ arrow }) => arrow) ? terms : above)), el(".sl-sum", {}, equals, ...below, result));
}

/** What a limit left of a value, if it acted. @param {string} by @param {string} cut @param {string} left @param {Message} move @param {Parts} named */
function remark(by, cut, left, move, named) {
  const values = valuesOf(move);
  if (values[cut] === undefined || values[cut] === values[left]) return [];
  const text = number(values[left], digitsBeside(values[left], [values[cut]]));
  return [el("span.sl-limit", {}, `${by} it to `, ...named, `${text}.`)];
}

/**
 * The equations of a move, each followed by the limit that acted on it.
 * @param {Message} move @param {Message} theme
 * @returns {Node[]}
 */
export function typeset(move, theme) {
  const /** @type {Equation[]} */ equations = move.kind.equations;
  const [symbols, values] = [{ ...move.kind.symbols }, valuesOf(move)];
  const main = equations.find(({ terms }) => terms.some(({ arrow }) => arrow)) ?? equations.at(-1);
  const lines = equations.map((equation) => {
    const [node, { limit, result }] = [line(equation, move, symbols, theme, equation === main), equation];
    if (!limit) return node;
    if (values[limit.to] === values[result]) symbols[limit.to] = symbols[result];
    node.lastChild.append(...remark(`${limit.by} cuts`, result, limit.to, move, [variable(symbols[limit.to]), " = "]));
    return node;
  });
  const ownRule = equations.at(-1)?.limit?.to === "candidate";
  const clipping = ownRule ? [] : remark("The box clips", "raw", "candidate", move, []);
  lines.at(-1)?.lastChild.append(...clipping);
  return lines.length ? lines : clipping;
}
