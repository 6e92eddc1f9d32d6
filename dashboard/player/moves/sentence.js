// A move in words, with its own numbers.

import { isInfeasible, isSolution, nearestWhole, violationOf } from "../playback/feasibility.js";

export function number(value, digits = 3) {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "undefined" : value > 0 ? "∞" : "−∞";
  const size = Math.abs(value);
  const plain = size === 0 || (size >= 1e-3 && size < 1e6);
  const text = plain
    ? String(+value.toPrecision(Math.max(digits, Math.ceil(Math.log10(size + 1)))))
    : value.toExponential(digits - 1).replace(/\.?0+e/, "e").replace("e+", "e");
  return text.replace(/^-/, "−");
}

export const whole = (count) => count.toLocaleString("en");

export const counted = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;

/** Digits enough to show how a value differs from the nearest other one. */
export function digitsBeside(value, others) {
  const gaps = others.map((other) => Math.abs(other - value)).filter((gap) => gap > 0);
  const needed = Math.ceil(Math.log10(Math.abs(value) / Math.min(...gaps))) + 2;
  return Number.isFinite(needed) ? Math.max(3, Math.min(needed, 17)) : 3;
}

function values(move, film) {
  const along = Object.fromEntries(Object.entries(move.vectors).map(([name, vector]) => [name, vector[2]]));
  const numbers = { ...move.numbers, ...along };
  const beside = (name) => (["origin", "candidate", "raw"].includes(name) ? [numbers.candidate] : []);
  const texts = Object.entries(numbers).map(([name, value]) => [name, number(value, digitsBeside(value, beside(name)))]);
  const costDigits = digitsBeside(move.after, [move.before]);
  return {
    ...Object.fromEntries(texts),
    agent: String(move.agent + 1),
    partner: String(move.partner + 1),
    j: String((move.coordinate < 0 ? film.axes[0] : move.coordinate) + 1),
    before: number(film.sign * move.before, costDigits),
    after: number(film.sign * move.after, costDigits),
  };
}

function fill(text, filling) {
  return text.replace(/\{(\w+)\}/g, (_, name) => filling[name]);
}

/** A text about two values of f, reworded for costs of which one or both stand for a violation. */
function withViolations(text, move, film) {
  const [before, after] = [move.before, move.after].map((cost) => (isInfeasible(cost, film) ? violationOf(cost) : film.sign * cost));
  const digits = digitsBeside(after, [before]);
  const words = (cost, value) => `${isInfeasible(cost, film) ? "a violation of" : "f ="} ${number(value, digits)}`;
  return text
    .replace("There f = {after}", isInfeasible(move.after, film) ? "It is infeasible there, with {after}" : "There {after}")
    .replace(/\bf (goes|would go|improves)/, "it $1")
    .replace(/(f = )?\{after\}/, words(move.after, after))
    .replace("{before}", words(move.before, before))
    .replace("'s a violation", "'s violation")
    .replace(/^(it|a) /, (word) => word[0].toUpperCase() + word.slice(1));
}

/** The rule that settled a comparison, if the move made one. */
function ruling({ kind, before, after }, verdict, film) {
  if (kind.effect === "sort") return "Feasible points rank first, then the others by their violation.";
  const compared = verdict.includes("{before}") && (kind.effect !== "always" || verdict.includes("beat"));
  if (!compared || !Number.isFinite(before) || !Number.isFinite(after)) return "";
  if (isSolution(before, film) || isSolution(after, film)) return "Feasible beats infeasible.";
  return before === after ? "Neither is feasible, and the violations tie." : "Neither is feasible, so the smaller violation wins.";
}

/** Of the coordinates that the move shows, those that the function saw as whole numbers. */
function rounding({ kind, coordinate, vectors }, film) {
  if (!kind.evaluated) return "";
  const shown = new Map(coordinate >= 0 ? [[coordinate, vectors.candidate[2]]] : film.axes.map((axis, place) => [axis, vectors.candidate[place]]));
  const changed = [...shown].filter(([axis, value]) => film.whole.includes(axis) && !Number.isInteger(value));
  const parts = changed.map(([axis, value]) => `x₍${axis + 1}₎ to ${number(nearestWhole(value), 15)}`);
  if (parts.length) return `Rounded first: ${parts.join(", ")}.`;
  return coordinate < 0 && film.whole.some((axis) => !shown.has(axis)) ? "Whole numbers off this slice are rounded first." : "";
}

/** What the move does, and what came of it. */
export function explain(move, film) {
  const filling = values(move, film);
  const { kind } = move;
  const broken = isInfeasible(move.before, film) || isInfeasible(move.after, film);
  const worded = (text) => fill(broken ? withViolations(text, move, film) : text, filling);
  const [name, verdict] = [film.variables[filling.j - 1], move.kept ? kind.ifKept : kind.ifRefused];
  const action = worded(kind.sentence).replace(`x₍${filling.j}₎`, (symbol) => (name ? `${symbol} (${name})` : symbol));
  let outcome = [rounding(move, film), worded(verdict), broken && ruling(move, verdict, film)].filter(Boolean).join(" ");
  if (!move.kept && move.after < move.before) outcome += " Their fitness, 1/(1+f), rounds to the same number.";
  if (move.coordinate >= 0 && !film.axes.includes(move.coordinate)) outcome += ` (x₍${filling.j}₎ is not in this slice.)`;
  return { action, outcome };
}

export function summarise(state, film) {
  const cost = state.best[2];
  const none = isInfeasible(cost, film) ? `No feasible point so far: the least violation is ${number(violationOf(cost))}.` : "";
  const best = isSolution(cost, film) ? `The best so far is f = ${number(film.sign * cost, 4)}.` : none;
  if (!state.taken) return "Nothing has been evaluated yet.";
  return state.frame.count ? best : `${best} This iteration's moves were thinned out.`;
}
