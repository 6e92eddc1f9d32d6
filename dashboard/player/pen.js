// Marks on a canvas. Each has a halo in the page's colour, so that it reads over any contour.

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
    Object.assign(this, { context, theme, area, unit: theme.size / 13, labels: [] });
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
    this.context.fillStyle = fill;
    for (const point of points.filter((each) => this.sees(each, 20))) {
      this.context.beginPath();
      this.outline(form, point, size);
      if (fill) this.context.fill();
      if (edge) this.stroke(edge, width, [], !fill);
    }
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

  /** Text beside a point, on the first side that is free and in view. */
  label(text, [x, y], colour = this.theme.ink) {
    if (!text || !this.sees([x, y], 2)) return;
    const { context, theme } = this;
    context.font = `600 ${theme.size}px ${theme.font}`;
    const [width, height, gap] = [context.measureText(text).width, theme.size + 1, 9 * this.unit];
    const spots = [-1, 1, -2, 2, -3, 3].flatMap((row) => [x + gap, x - gap - width].map((left) => [left, y + row * height * 0.9]));
    const inView = ([left, middle]) => this.sees([left, middle - height / 2]) && this.sees([left + width, middle + height / 2]);
    const free = ([left, middle]) => this.labels.every(([l, m, w]) => left > l + w || left + width < l || Math.abs(middle - m) >= height);
    const spot = spots.find((each) => inView(each) && free(each));
    if (!spot) return;
    this.labels.push([...spot, width]);
    Object.assign(context, { textBaseline: "middle", textAlign: "left", strokeStyle: theme.paper, lineWidth: 3.5, fillStyle: colour });
    context.strokeText(text, ...spot);
    context.fillText(text, ...spot);
  }
}
