// Marks on a canvas. Each has a halo in the page's colour, so that it reads over any contour.

import { boxAround, overlap } from "./axes.js";
import { pieces } from "../common/rich.js";

const KEY_SIZE = 6; // no label may cover a mark this large, and it avoids the smaller ones if it can
const LABEL_SIDES = [[1, -1], [-1, -1], [1, 1], [-1, 1], [1, 0], [-1, 0], [0, -1], [0, 1]];
const LABEL_GAPS = [9, 15, 26, 40, 58];
const stamps = new Map();
const FAR = 1e5; // canvases misdraw lines to points much farther out
const polygon = (corners, turn, inner = 1) =>
  Array.from({ length: corners }, (_, index) => {
    const [angle, reach] = [turn + (2 * Math.PI * index) / corners, index % 2 ? inner : 1];
    return [reach * Math.sin(angle), -reach * Math.cos(angle)];
  });
const OUTLINES = { square: polygon(4, Math.PI / 4), diamond: polygon(4, 0), triangle: polygon(3, 0), star: polygon(10, 0, 0.45) };

function towards([x0, y0], [x1, y1]) {
  const share = Math.min(1, FAR / Math.hypot(x1 - x0, y1 - y0));
  return [x0 + share * (x1 - x0), y0 + share * (y1 - y0)];
}

export class Pen {
  constructor(context, theme, area) {
    Object.assign(this, { context, theme, area, unit: theme.size / 13, labels: [], reserved: [], clutter: [], silent: false });
  }

  stroke(colour, width, dash = [], halo = true) {
    const { context } = this;
    if (halo) {
      Object.assign(context, { strokeStyle: this.theme.paper, lineWidth: (width + 2) * this.unit, globalAlpha: 0.7 });
      context.stroke();
    }
    context.setLineDash(dash);
    Object.assign(context, { strokeStyle: colour, lineWidth: width * this.unit, globalAlpha: 1 });
    context.stroke();
    context.setLineDash([]);
  }

  outline(form, [x, y], size) {
    const { context } = this;
    const radius = size * this.unit;
    if (form === "cross" || form === "plus") {
      const corners = polygon(4, form === "cross" ? Math.PI / 4 : 0);
      for (const [dx, dy] of corners.slice(0, 2)) {
        context.moveTo(x - dx * radius, y - dy * radius);
        context.lineTo(x + dx * radius, y + dy * radius);
      }
    } else if (form === "circle") {
      context.moveTo(x + radius, y);
      context.arc(x, y, radius, 0, 2 * Math.PI);
    } else {
      OUTLINES[form].forEach(([dx, dy], index) => context[index ? "lineTo" : "moveTo"](x + 1.3 * dx * radius, y + 1.3 * dy * radius));
      context.closePath();
    }
  }

  /** Filled marks, or with no `fill` hollow ones in the colour of `edge`. */
  marks(form, points, size, fill, edge, width = 1) {
    const stamp = fill && this.stamp(form, size, fill, edge, width);
    for (const point of points) {
      if (!this.sees(point, 20)) continue;
      if (size >= KEY_SIZE) this.reserved.push(boxAround(point, 1.2 * size * this.unit));
      else this.clutter.push(point);
      if (stamp) this.context.drawImage(stamp.image, point[0] - stamp.reach, point[1] - stamp.reach, 2 * stamp.reach, 2 * stamp.reach);
      else {
        this.context.beginPath();
        this.outline(form, point, size);
        if (edge) this.stroke(edge, width);
      }
    }
  }

  /** A filled mark as an image, which is several times as quick to copy as to draw. */
  stamp(form, size, fill, edge, width) {
    const ratio = window.devicePixelRatio || 1;
    const key = [form, size.toFixed(1), fill, edge, width, this.unit, ratio].join();
    if (!stamps.has(key)) {
      const half = Math.ceil((1.3 * size + width) * this.unit * ratio);
      const image = Object.assign(document.createElement("canvas"), { width: 2 * half, height: 2 * half });
      const pen = new Pen(Object.assign(image.getContext("2d"), { fillStyle: fill, lineJoin: "round" }), this.theme);
      pen.context.setTransform(ratio, 0, 0, ratio, half, half);
      pen.outline(form, [0, 0], size);
      pen.context.fill();
      if (edge) pen.stroke(edge, width, [], false);
      stamps.set(key, { image, reach: half / ratio });
    }
    return stamps.get(key);
  }

  sees([x, y], margin = 0) {
    const { left, top, width, height } = this.area;
    return x >= left - margin && x <= left + width + margin && y >= top - margin && y <= top + height + margin;
  }

  line(from, to, colour, width, dash) {
    this.context.beginPath();
    this.context.moveTo(...towards(to, from));
    this.context.lineTo(...towards(from, to));
    this.stroke(colour, width, dash);
  }

  arrow(from, to, colour, width = 2, dash = []) {
    const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
    if (!(length > 2)) return;
    this.line(from, to, colour, width, dash);
    for (let along = 0; along < Math.min(length, 800); along += 8) this.clutter.push(from.map((start, axis) => start + ((to[axis] - start) * along) / length));
    const [angle, head] = [Math.atan2(to[1] - from[1], to[0] - from[0]), Math.min(9 * this.unit, length * 0.6)];
    const barb = (turn) => [to[0] - head * Math.cos(angle + turn), to[1] - head * Math.sin(angle + turn)];
    this.context.beginPath();
    [barb(0.45), to, barb(-0.45)].forEach((point) => this.context.lineTo(...point));
    this.stroke(colour, width, [], false);
  }

  region(form, [x, y], [across, up], colour) {
    const [rx, ry] = [across, up].map((half) => Math.min(Math.abs(half), FAR));
    this.context.beginPath();
    if (form === "box") this.context.rect(x - rx, y - ry, 2 * rx, 2 * ry);
    else this.context.ellipse(x, y, rx, ry, 0, 0, 2 * Math.PI);
    Object.assign(this.context, { fillStyle: colour, globalAlpha: 0.1 });
    this.context.fill();
    this.stroke(colour, 1.5, [5, 4]);
  }

  /** Text beside a point, clear of other labels and of what is `reserved`. It is left out if there is no such place. */
  label(text, [x, y], colour = this.theme.ink) {
    if (!text || this.silent || !this.sees([x, y], 2)) return;
    const { context, theme, unit } = this;
    let width = 6;
    const runs = pieces(text).map((piece) => {
      const start = width - 3;
      context.font = `600 ${theme.size * (piece.lowered ? 0.75 : 1)}px ${theme.font}`;
      width += context.measureText(piece.text).width;
      return { ...piece, start, font: context.font };
    });
    const height = theme.size + 4;
    let best = null;
    for (const [ring, gap] of LABEL_GAPS.entries()) {
      for (const [across, down] of LABEL_SIDES) {
        if (best?.cost <= 1.5 * ring) break;
        const near = [x + across * gap * unit, y + down * gap * unit * (across ? 0.6 : 1)];
        const box = { left: near[0] + ((across - 1) * width) / 2, top: near[1] + ((down - 1) * height) / 2, width, height };
        if (!this.sees([box.left, box.top]) || !this.sees([box.left + width, box.top + height])) continue;
        if ([...this.labels, ...this.reserved].some((other) => overlap(box, other))) continue;
        const cost = 1.5 * ring + 2 * this.clutter.filter((point) => overlap(box, boxAround(point, 3))).length;
        if (!(best?.cost <= cost)) best = { ...box, text, cost, leader: ring > 1 && near };
      }
    }
    if (!best) return;
    this.labels.push(best);
    if (best.leader) {
      context.beginPath();
      for (const point of [[x, y], best.leader]) context.lineTo(...point);
      this.stroke(colour, 0.8, [], false);
    }
    Object.assign(context, { textBaseline: "middle", textAlign: "left", strokeStyle: theme.paper, lineWidth: 3.5, fillStyle: colour });
    for (const paint of ["strokeText", "fillText"]) {
      for (const run of runs) {
        context.font = run.font;
        context[paint](run.text, best.left + run.start, best.top + height * (run.lowered ? 0.68 : 0.5));
      }
    }
  }
}
