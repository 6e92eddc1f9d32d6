// The ticks and titles around the 3-D block.

import { number } from "../moves/sentence.js";

/** @typedef {import("./relief.js").Projection} Projection */
/** @typedef {{ title: string, ticks: { share: number, text: string }[] }} Axis */

/** Round values along a coordinate. @param {string} title @param {number[]} range @returns {Axis} */
export function coordinateAxis(title, [low, high]) {
  const power = 10 ** Math.floor(Math.log10((high - low) / 5));
  const step = power * ([1, 2, 5].find((each) => (high - low) / (each * power) <= 5.2) ?? 10);
  const digits = Math.min(15, Math.max(3, Math.ceil(Math.log10(Math.max(-low, high) / step)) + 1));
  const values = Array.from({ length: 6 }, (_, place) => (Math.ceil(low / step) + place) * step).filter((value) => value <= high);
  return { title, ticks: values.map((value) => ({ share: (value - low) / (high - low), text: number(value, digits) })) };
}

/**
 * The coordinates go along the two near edges, and the height up the leftmost corner. A label that would cover another is left out.
 * @param {CanvasRenderingContext2D} context @param {Projection} view @param {Axis[]} axes @param {Record<string, any>} theme
 */
export function drawAxes(context, view, axes, theme) {
  /** @type {number[][]} */
  const taken = [];
  /** @param {string} text @param {number[]} point @param {number[]} outwards @param {number} gap */
  function label(text, [x, y], [dx, dy], gap) {
    const half = context.measureText(text).width / 2;
    const [across, down] = [Math.max(half, Math.min(x + dx * (gap + half), view.width - half)), y + dy * (gap + theme.size / 2)];
    if (taken.some(([a, b, other]) => Math.abs(a - across) < half + other + 4 && Math.abs(b - down) < theme.size + 1)) return;
    taken.push([across, down, half]);
    context.strokeText(text, across, down);
    context.fillText(text, across, down);
  }
  const [nearA, nearB] = [+(view.sin > 0), +(view.cos < 0)];
  const [leftA, leftB] = [+(view.cos < 0), +(view.sin < 0)];
  /** @type {((share: number) => number[])[]} */
  const edges = [(share) => view.at(share, nearB, 0), (share) => view.at(nearA, share, 0), (share) => view.at(leftA, leftB, share)];
  Object.assign(context, { textAlign: "center", textBaseline: "middle" });
  for (const index of [2, 0, 1]) {
    const edge = edges[index];
    const [[x0, y0], [x1, y1]] = [edge(0), edge(1)];
    const length = Math.hypot(x1 - x0, y1 - y0);
    if (length < 2 * theme.size) continue; // seen end on
    const normal = [(y1 - y0) / length, (x0 - x1) / length];
    const away = Math.sign(normal[0] * (x0 - view.width / 2) + normal[1] * (y0 - view.floor)) || 1;
    const outwards = normal.map((part) => away * part);
    context.beginPath();
    if (index === 2) for (const share of [0, 1]) context.lineTo(edge(share)[0], edge(share)[1]);
    for (const [x, y] of axes[index].ticks.map(({ share }) => edge(share))) {
      context.moveTo(x, y);
      context.lineTo(x + 7 * outwards[0], y + 7 * outwards[1]);
    }
    Object.assign(context, { strokeStyle: theme.faint, lineWidth: 1 }).stroke();
    Object.assign(context, { strokeStyle: theme.paper, lineWidth: 3, fillStyle: theme.ink, font: `600 ${theme.size + 2}px ${theme.font}` });
    if (index === 2) label(axes[index].title, edge(1), [0, -1], 10);
    else label(axes[index].title, edge(0.5), outwards, 2.7 * theme.size);
    Object.assign(context, { fillStyle: theme.faint, font: `${theme.size}px ${theme.font}` });
    for (const { share, text } of axes[index].ticks) label(text, edge(share), outwards, 10);
  }
}
