// A recording on a landscape. Its moves also know the map's coordinates, whole numbers and the user's start points.

import { number } from "../moves/sentence.js";
import { Recording } from "../playback/recording.js";

/** Halves go to the even number, as at the gate. @param {number} value */
const nearestWhole = (value) => (Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value)) + 0;

/** A point of the map, as the function saw it. @param {ArrayLike<number>} point @param {Message} recording */
export const asEvaluated = (point, recording) => Array.from(point, (value, axis) => (axis < 2 && recording.whole.includes(recording.axes[axis]) ? nearestWhole(value) : value));

/** The log has a user's start points as ordinary start moves, with the numbers that would have drawn them. @param {Message} kind @param {Message} recording */
function asGiven(kind, recording) {
  if (!kind.evaluated && !kind.vectors.includes("u")) return kind;
  const given = recording.starts.length > 1 ? "one of the start points" : "the start point";
  const sentence = kind.evaluated ? `This is ${given}: it was given, not drawn.` : "The Gaussian is centred on the best start point that was given.";
  return { ...kind, sentence: `${sentence} Its x₍{j}₎ is {candidate}.`, equations: [], shapes: [], line: -1 };
}

/** Says which of the move's coordinates the function saw as whole numbers. @param {Message} move @param {Message} recording */
function rounding({ kind, coordinate, vectors }, { axes, whole }) {
  if (!kind.evaluated) return "";
  const shown = new Map(coordinate >= 0 ? [[coordinate, vectors.candidate[2]]] : [0, 1].map((place) => [axes[place], vectors.candidate[place]]));
  const changed = [...shown].filter(([axis, value]) => whole.includes(axis) && !Number.isInteger(value));
  const parts = changed.map(([axis, value]) => `x₍${axis + 1}₎ to ${number(nearestWhole(value), 15)}`);
  if (parts.length) return `Rounded first: ${parts.join(", ")}.`;
  return coordinate < 0 && whole.some((/** @type {number} */ axis) => !shown.has(axis)) ? "Whole numbers off this slice are rounded first." : "";
}

export class LandscapeRecording extends Recording {
  /** Vectors are [a, b, j]: the two shown coordinates, and the `followed` one. @override @param {Message} frame @param {number} place */
  move(frame, place) {
    const { axes, starts } = /** @type {Message} */ (this);
    const move = super.move(frame, place);
    const kind = starts.length && move.evaluations <= starts.length && !frame.iteration ? asGiven(move.kind, this) : move.kind;
    const followed = move.coordinate < 0 ? axes[0] : move.coordinate;
    const remark = axes.includes(followed) ? "" : `(x₍${followed + 1}₎ is not in this slice.)`;
    return { ...move, kind, axes, followed, preface: rounding(move, this), remark };
  }
}
