// A move in words, with its own numbers.

import { isInfeasible, isSolution, violationOf } from "../playback/feasibility.js";

/** @param {number} value */
export function number(value, digits = 3) {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "undefined" : value > 0 ? "∞" : "−∞";
  const size = Math.abs(value);
  const plain = size === 0 || (size >= 1e-3 && size < 1e6);
  const text = plain
    ? String(+value.toPrecision(Math.max(digits, Math.ceil(Math.log10(size + 1)))))
    : value.toExponential(digits - 1).replace(/\.?0+e/, "e").replace("e+", "e");
  return text.replace(/^-/, "−");
}

/** @param {number} count */
export const whole = (count) => count.toLocaleString("en");

/** @param {number} count @param {string} noun */
export const counted = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;

/** Digits enough to show how a value differs from the nearest other one. @param {number} value @param {number[]} others */
export function digitsBeside(value, others) {
  const gaps = others.map((other) => Math.abs(other - value)).filter((gap) => gap > 0);
  const needed = Math.ceil(Math.log10(Math.abs(value) / Math.min(...gaps))) + 2;
  return Number.isFinite(needed) ? Math.max(3, Math.min(needed, 17)) : 3;
}

/** The texts for the names in a move's sentences. @param {Message} move @param {Message} recording @returns {Message} */
function values(move, recording) {
  const along = Object.fromEntries(Object.entries(move.vectors).map(([name, vector]) => [name, vector[2]]));
  const numbers = { ...move.numbers, ...along };
  const beside = (/** @type {string} */ name) => (["origin", "candidate", "raw"].includes(name) ? [numbers.candidate] : []);
  const texts = Object.entries(numbers).map(([name, value]) => [name, number(value, digitsBeside(value, beside(name)))]);
  const costDigits = digitsBeside(move.after, [move.before]);
  return {
    ...Object.fromEntries(texts),
    agent: String(move.agent + 1),
    partner: String(move.partner + 1),
    j: String((move.followed ?? move.coordinate) + 1),
    before: number(recording.sign * move.before, costDigits),
    after: number(recording.sign * move.after, costDigits),
  };
}

/** A text about two values of f, reworded for costs of which one or both stand for a violation. @param {string} text @param {Message} move @param {Message} recording */
function withViolations(text, move, recording) {
  const [before, after] = [move.before, move.after].map((cost) => (isInfeasible(cost, recording) ? violationOf(cost) : recording.sign * cost));
  const digits = digitsBeside(after, [before]);
  const words = (/** @type {number} */ cost, /** @type {number} */ value) => `${isInfeasible(cost, recording) ? "a violation of" : "f ="} ${number(value, digits)}`;
  return text
    .replace("There f = {after}", isInfeasible(move.after, recording) ? "It is infeasible there, with {after}" : "There {after}")
    .replace(/\bf (goes|would go|improves)/, "it $1")
    .replace(/(f = )?\{after\}/, words(move.after, after))
    .replace("{before}", words(move.before, before))
    .replace("'s a violation", "'s violation")
    .replace(/^(it|a) /, (word) => word[0].toUpperCase() + word.slice(1));
}

/** The rule that settled a comparison, if the move made one. @param {Message} move @param {string} verdict @param {Message} recording */
function ruling({ kind, before, after }, verdict, recording) {
  if (kind.effect === "sort") return "Feasible points rank first, then the others by their violation.";
  const compared = verdict.includes("{before}") && (kind.effect !== "always" || verdict.includes("beat"));
  if (!compared || !Number.isFinite(before) || !Number.isFinite(after)) return "";
  if (isSolution(before, recording) || isSolution(after, recording)) return "Feasible beats infeasible.";
  return before === after ? "Neither is feasible, and the violations tie." : "Neither is feasible, so the smaller violation wins.";
}

/** What the move does, and what came of it. A picture may put a `preface` and a `remark` around the verdict. @param {Message} move @param {Message} recording */
export function explain(move, recording) {
  const filling = values(move, recording);
  const { kind } = move;
  const broken = isInfeasible(move.before, recording) || isInfeasible(move.after, recording);
  const worded = (/** @type {string} */ text) => (broken ? withViolations(text, move, recording) : text).replace(/\{(\w+)\}/g, (_, name) => filling[name]);
  const [name, verdict] = [recording.variables[filling.j - 1], move.kept ? kind.ifKept : kind.ifRefused];
  const action = worded(kind.sentence).replace(`x₍${filling.j}₎`, (symbol) => (name ? `${symbol} (${name})` : symbol));
  const outcome = [move.preface, worded(verdict), broken && ruling(move, verdict, recording)];
  if (!move.kept && move.after < move.before) outcome.push("Their fitness, 1/(1+f), rounds to the same number.");
  return { action, outcome: [...outcome, move.remark].filter(Boolean).join(" ") };
}

/** @param {Message} state @param {Message} recording */
export function summarise(state, recording) {
  const cost = state.best[2];
  const none = isInfeasible(cost, recording) ? `No feasible point so far: the least violation is ${number(violationOf(cost))}.` : "";
  const best = isSolution(cost, recording) ? `The best so far is ${recording.measure} = ${number(recording.sign * cost, 4)}.` : none;
  if (!state.taken) return "Nothing has been evaluated yet.";
  return state.frame.count ? best : `${best} This iteration's moves were thinned out.`;
}
