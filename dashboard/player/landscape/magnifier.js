// An inset that keeps a shrunken swarm in sight, while the map stays where it is.

import { axesOver, boxAround, overlap, rangeOf } from "../charts/axes.js";
import { Terrain, section } from "./terrain.js";
import { number } from "../moves/sentence.js";

const SHARE = 0.42; // of the map's side
const GAP = 6;
const CORNERS = [[0, 0], [1, 1], [1, 0], [0, 1]]; // in order of preference: the first two are off the diagonal
const AGENTS_TO_MOVE = 3; // it changes corner only to uncover more than this

export class Magnifier {
  constructor() {
    this.terrain = new Terrain();
    this.corner = 0;
    /** Null while it is not shown. @type {Axes | null} */
    this.axes = null;
  }

  /**
   * Takes the corner that hides least.
   * @param {Axes} map @param {{ tile: Message, window: number[] }} closeUp
   * @param {number[][]} vital pixels that must stay in sight @param {number[][]} agents
   */
  place(map, { tile, window }, vital, agents) {
    const [width, height] = [map.width, map.height].map((side) => Math.round(SHARE * side));
    const boxes = CORNERS.map(([right, low]) => ({
      left: Math.round(map.left + GAP + right * (map.width - width - 2 * GAP)),
      top: Math.round(map.top + GAP + low * (map.height - height - 2 * GAP)),
      width,
      height,
    }));
    const costs = boxes.map((box, corner) => {
      /** @param {number[][]} points @param {number} radius */
      const hidden = (points, radius) => points.filter((point) => overlap(box, boxAround(point, radius))).length;
      return 1000 * hidden(vital, 14) + hidden(agents, 0) + (corner === this.corner ? 0 : AGENTS_TO_MOVE + 0.5);
    });
    this.corner = costs.indexOf(Math.min(...costs));
    const up = tile.values ? rangeOf([section(tile, window).map(([, y]) => y)]) : window.slice(2);
    return (this.axes = axesOver(boxes[this.corner], [window[0], window[1], ...up]));
  }

  /**
   * The terrain, what `drawScene` draws on it, and a frame that is tied to the place on the map.
   * @param {any} pen the map's @param {Axes} axes @param {Message} tile @param {number[]} centre in pixels
   * @param {(caption: import("../charts/axes.js").Box) => void} drawScene
   */
  draw(pen, axes, tile, centre, drawScene) {
    const { context, theme, area: map } = pen;
    const { left, top, width, height, window } = axes;
    const share = (window[1] - window[0]) / (map.window[1] - map.window[0]);
    const source = boxAround(centre, Math.max((share * map.width) / 2, 5));
    const [right, low] = CORNERS[this.corner];
    context.beginPath();
    context.rect(source.left, source.top, source.width, source.height);
    for (const [across, down] of [[right, 1 - low], [1 - right, low]]) {
      context.moveTo(left + across * width, top + down * height);
      context.lineTo(source.left + across * source.width, source.top + down * source.height);
    }
    pen.stroke(theme.faint, 1, [], false);
    context.save();
    context.beginPath();
    context.rect(left, top, width, height);
    context.clip();
    Object.assign(context, { fillStyle: theme.paper, font: `600 ${theme.size - 1}px ${theme.font}` }).fill();
    this.terrain.paint(context, axes, tile, theme);
    const text = `magnified ×${number(width / map.width / share, 2)}`;
    const caption = { left, top, width: context.measureText(text).width + 12, height: theme.size + 6 };
    context.save();
    drawScene(caption);
    context.restore();
    Object.assign(context, { fillStyle: theme.ink }).fillRect(left, top, caption.width, caption.height);
    Object.assign(context, { fillStyle: theme.paper, textAlign: "left", textBaseline: "middle" }).fillText(text, left + 6, top + caption.height / 2 + 1);
    context.restore();
    context.beginPath();
    context.rect(left, top, width, height);
    pen.stroke(theme.ink, 1.5);
  }
}
