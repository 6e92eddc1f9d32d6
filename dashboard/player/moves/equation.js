// A move's equations in numbers: the digits that make them add up, and the colours of their terms.
// swarmcore/kernels/equations.py declares them.

import { digitsBeside, number } from "./sentence.js";

/** @typedef {string | number | any[]} Tree a name, a constant, or an operation and its operands */
/** @typedef {{sign: number, tree: Tree, arrow: string}} Term */
/** @typedef {{result: string, terms: Term[], limit: {by: string, to: string} | null}} Equation */
/** @typedef {Record<string, number>} Values */

const [FEWEST_DIGITS, MOST_DIGITS] = [3, 17];
// Dark enough, or light enough, to be read as text. Green and red belong to the verdict.
const COLOURS = { light: ["#0b66b2", "#a85400", "#a2308c", "#5b48c9"], dark: ["#5ec8ff", "#ffb454", "#f79ae0", "#b9a8ff"] };

/** @type {Record<string, (one: number, other: number) => number>} */
const OPERATIONS = {
  "+": (one, other) => one + other,
  "-": (one, other) => one - other,
  "*": (one, other) => one * other,
  "/": (one, other) => one / other,
  "**": Math.pow,
  neg: (one) => -one,
  abs: Math.abs,
  sgn: Math.sign,
  exp: Math.exp,
  ln: Math.log,
  sqrt: Math.sqrt,
};

/** @param {Tree} tree @param {Values} values @returns {number} */
function evaluate(tree, values) {
  if (!Array.isArray(tree)) return typeof tree === "string" ? values[tree] : tree;
  const [operation, ...operands] = tree;
  const [one, other] = operands.map((operand) => evaluate(operand, values));
  return OPERATIONS[operation](one, other);
}

/** @param {Term[]} terms @param {Values} values */
export const total = (terms, values) => terms.reduce((sum, { sign, tree }) => sum + sign * evaluate(tree, values), 0);

/**
 * A move's numbers, with each vector's along one axis: the map's 0 or 1, or 2 for the coordinate that is explained.
 * @param {Message} move
 * @returns {Values}
 */
export function valuesOf({ numbers, vectors }, axis = 2) {
  return { ...numbers, ...Object.fromEntries(Object.keys(vectors).map((name) => [name, vectors[name][axis]])) };
}

/** The names that are added or subtracted, where digits cancel. @param {Tree} tree @returns {string[]} */
function summands(tree, added = true) {
  if (!Array.isArray(tree)) return added && typeof tree === "string" ? [tree] : [];
  const [operation, ...operands] = tree;
  return operands.flatMap((operand) => summands(operand, operation === "+" || operation === "-"));
}

/** @param {number} value */
const magnitude = (value) => Math.floor(Math.log10(Math.abs(value)));

/**
 * The texts of an equation's numbers. The result has the digits to show how it differs from its neighbours. The
 * others have the fewest with which a calculator gets that result, give or take one in its last digit.
 * @param {Equation} equation
 * @param {Values} values
 * @returns {Record<string, string>}
 */
export function rounded({ result, terms, limit }, values) {
  const exact = values[result];
  const neighbours = result === "raw" ? [values.origin, values.candidate] : limit ? [values[limit.to]] : [values.origin];
  const digits = digitsBeside(exact, neighbours);
  const read = (/** @type {string} */ text) => +text.replace("−", "-");
  const [shown, size] = [number(exact, digits), magnitude(exact)];
  const lastDigit = 10 ** Math.min(size + 1 - digits, size < 6 ? 0 : Infinity);
  const noise = 4 * Number.EPSILON * Math.max(...terms.map(({ tree }) => Math.abs(evaluate(tree, values))));
  const places = new Set(terms.flatMap(({ tree }) => summands(tree)));
  const largest = Math.max(...[...places].map((name) => magnitude(values[name])));
  /** @param {(name: string) => number} digitsOf */
  const textsWith = (digitsOf) => Object.fromEntries(Object.keys(values).map((name) => [name, number(values[name], digitsOf(name))]));
  for (let placeDigits = FEWEST_DIGITS; placeDigits <= MOST_DIGITS; placeDigits++) {
    // What is added up is rounded at one decimal place.
    const aligned = (/** @type {string} */ name) => Math.max(FEWEST_DIGITS, placeDigits - (largest - magnitude(values[name])) || 0);
    for (let factorDigits = FEWEST_DIGITS; factorDigits <= placeDigits; factorDigits++) {
      const texts = textsWith((name) => (places.has(name) ? aligned(name) : factorDigits));
      const sum = total(terms, Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, read(text)])));
      if (Math.abs(sum - read(shown)) <= 0.9 * lastDigit + noise) return { ...texts, [result]: shown };
    }
  }
  return { ...textsWith(() => (Number.isFinite(exact) ? MOST_DIGITS : FEWEST_DIGITS)), [result]: shown };
}

/** The colour of a term, in the equation and on the map; none if it has no arrow. @param {Message} kind @param {Term} term @param {Message} theme */
export function colourOf(kind, term, theme) {
  const drawn = kind.equations.flatMap((/** @type {Equation} */ { terms }) => terms.filter(({ arrow }) => arrow));
  const colours = COLOURS[theme.dark ? "dark" : "light"];
  return term.arrow ? colours[drawn.indexOf(term) % colours.length] : "";
}
