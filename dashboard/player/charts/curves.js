// The charts that keep step with the player: convergence, and one inner quantity under it.

import { rangeOf } from "./axes.js";
import { el, menu, segments, swatch } from "../common/dom.js";
import { drag } from "../server/drag.js";
import { Pen } from "./pen.js";
import { Plot } from "./plot.js";
import { firstWhere } from "../playback/recording.js";
import { plain, rich } from "../common/rich.js";
import { whole } from "../moves/sentence.js";
import { translucent } from "../common/theme.js";

const UNITS = ["Evaluations", "Iterations"];
const DASHES = { solid: [], dash: [9, 6], dot: [1, 5], dashdot: [9, 5, 1, 5] };

/** Adds a curve's points up to `now` to the path, and returns the last. */
function trace(context, axes, x, y, now, stepped) {
  let head = null;
  for (let index = 0, end = firstWhere(x.length, (each) => x[each] > now); index < end; index++) {
    if (!Number.isFinite(y[index])) continue;
    const point = [axes.x(x[index]), axes.y(y[index])];
    if (head && point[1] === head[1] && index < end - 1 && stepped) continue;
    if (head && stepped) context.lineTo(point[0], head[1]);
    context.lineTo(...(head = point));
  }
  return head;
}

function drawWhole(pen, x, y, colour, width, dash = [], stepped = true) {
  pen.context.beginPath();
  trace(pen.context, pen.area, x, y, Infinity, stepped);
  pen.stroke(colour, width, dash, false);
}

function drawBand(pen, { x, lower, median, upper }, colour) {
  const outline = [];
  // While some seeds have no feasible point, one quartile is off the chart.
  const open = (edge, other, end) => edge.map((y, index) => (Number.isFinite(y) || !Number.isFinite(other[index]) ? y : pen.area.window[end]));
  [lower, upper] = [open(lower, upper, 2), open(upper, lower, 3)];
  trace({ lineTo: (...point) => outline.push(point) }, pen.area, x, upper, Infinity, true);
  pen.context.beginPath();
  trace(pen.context, pen.area, x, lower, Infinity, true);
  for (const point of outline.reverse()) pen.context.lineTo(...point);
  pen.context.fillStyle = translucent(colour, 0.22);
  pen.context.fill();
  drawWhole(pen, x, median, colour, 1.5);
}

/** The part of a curve up to `now`, with a dot at its head. */
function drawSoFar(pen, axes, { x, y, colour, dash = "solid" }, now, stepped) {
  const { context } = pen;
  context.beginPath();
  let head = trace(context, axes, x, y, now, stepped);
  if (!head) return;
  if (stepped) context.lineTo(...(head = [axes.x(now), head[1]]));
  pen.stroke(colour, 2.4, DASHES[dash], false);
  pen.marks("circle", [head], 4, colour, pen.theme.paper);
}

/** Where each of these runs reached the target. The first to do so is labelled first, so that it is never left out. */
function drawFinishes(pen, runs, target, unit) {
  const finishes = runs.toSorted((one, other) => one.end[unit] - other.end[unit]).map((run) => [run, [pen.area.x(run.end[unit]), pen.area.y(target.y)]]);
  for (const [run, point] of finishes.toReversed()) pen.marks("square", [point], 6, run.colour, pen.theme.ink);
  for (const [run, point] of finishes) pen.label(whole(run.end[unit]), point);
}

/** Under a held slider a range only widens, and by enough to last, so that the curve moves and not its axis. */
function steady(before, [low, high]) {
  if (!drag.held || !before) return [low, high];
  const spare = (high - low) / 4;
  return [low < before[0] ? low - spare : before[0], high > before[1] ? high + spare : before[1]];
}

export class Curves {
  /** `settings` outlives a film, so that a changed widget keeps the chosen axis and quantity. */
  constructor(films, settings, onDrawn) {
    Object.assign(this, { films, settings, race: films.length > 1 });
    this.convergence = new Plot("sl-convergence", "Convergence so far", onDrawn);
    this.legend = el(".sl-legend");
    const choose = (name) => (value) => {
      settings[name] = value;
      this.show(this.record, this.theme);
    };
    this.nodes = [this.convergence.node, this.legend];
    this.ranges = {};
    if (this.race) return;
    const labels = films[0].gauges.map((gauge) => gauge.label);
    const chooser = menu("Quantity to plot", labels.map(plain), labels.indexOf(settings.gauge), (index) => choose("gauge")(labels[index]));
    this.inner = new Plot("sl-inner", "The chosen quantity so far", onDrawn);
    this.nodes.unshift(el(".sl-bar", {}, el("strong", {}, "Convergence"), segments("Horizontal axis", UNITS, settings.unit, choose("unit"))));
    this.innerNodes = [chooser, this.inner.node];
  }

  show(record, theme) {
    Object.assign(this, { record, theme, unit: this.race ? "evaluations" : this.settings.unit.toLowerCase() });
    const { unit } = this;
    const { runs, earlier: ghost, band, floor, target } = record;
    const colour = runs[0].colour;
    const keys = runs.map((run) => [run.colour, run.dash, this.race ? run.label : "this run"]);
    if (band) keys.push([theme.phases[0], "area", band.label]);
    if (ghost) keys.push([theme.ink, "dot", ghost.label]);
    if (target) keys.push([theme.ink, "dash", target.label]);
    this.legend.replaceChildren(...keys.map(([shade, form, text]) => el("span", {}, swatch(shade, form), ...rich(text))));
    const lengths = this.films.map(({ trace }) => trace[unit].at(-1));
    const end = Math.max(1, ...runs.map((run, index) => run[unit].at(-1) ?? lengths[index]));
    const scale = theme.size / 13;
    const frame = (name, title, series) => ({
      margin: { l: 50 * scale, r: 20, t: 6, b: (name === "inner" ? 20 : 36) * scale },
      xaxis: { range: (this.ranges.end = steady(this.ranges.end, [0, target ? 1.03 * end : end])), tickformat: end < 1e7 ? ",~f" : "~s", nticks: 6 },
      yaxis: { range: (this.ranges[name] = steady(this.ranges[name], rangeOf(series))), title: { text: plain(title).replace("log10", "log₁₀") }, nticks: 5 },
    });
    const others = [band?.[unit].lower, band?.[unit].upper, ghost?.y].filter(Boolean);
    const layout = frame("convergence", record.label, [...runs.map((run) => run.y), ...others, target ? [target.y] : []]);
    layout.xaxis.title = { text: unit };
    if (record.empty && !others.some((series) => series.some(Number.isFinite))) layout.yaxis.visible = false;
    this.convergence.show(layout, theme, (context, axes) => {
      const pen = new Pen(context, theme, axes);
      if (band) drawBand(pen, band[unit], theme.phases[0]);
      if (floor !== null) drawWhole(pen, axes.window.slice(0, 2), [floor, floor], theme.faint, 1, [1, 4]);
      if (target) drawWhole(pen, axes.window.slice(0, 2), [target.y, target.y], theme.ink, 1.2, [6, 5]);
      if (ghost) drawWhole(pen, ghost[unit], ghost.y, theme.ink, 1.3, [1, 4]);
      for (const run of runs) drawWhole(pen, run[unit], run.y, translucent(run.colour, 0.45), 1.4);
      if (record.empty) pen.label(record.empty, [axes.left + axes.width / 4, axes.top + axes.height / 2], theme.refused);
      if (floor !== null) pen.label("exactly 0", [axes.left, axes.y(floor)], theme.faint);
    });
    if (!this.inner?.node.clientWidth) return;
    const [film] = this.films;
    const gauge = film.gauges.find(({ label }) => label === this.settings.gauge) ?? film.gauges[0];
    this.gauge = { x: film.frames.map((each) => (unit === "iterations" ? each.iteration : each.after.evaluations)), y: gauge.values, colour };
    this.inner.show(frame("inner", gauge.log ? "log10" : "", [gauge.values]), theme, (context, axes) =>
      drawWhole(new Pen(context, theme, axes), this.gauge.x, gauge.values, translucent(colour, 0.45), 1.4, [], false),
    );
  }

  draw(states) {
    const [{ evaluations, frame, taken, count }] = states;
    const now = this.unit === "iterations" ? Math.max(0, frame.iteration - 1 + taken / count) : evaluations;
    this.convergence.paint(5, (context, axes) => {
      const pen = new Pen(context, this.theme, axes);
      const { runs, target } = this.record;
      for (const run of runs) drawSoFar(pen, axes, { ...run, x: run[this.unit] }, Math.min(now, run.end[this.unit]), true);
      if (target) drawFinishes(pen, runs.filter((run) => run.reached && run.end.evaluations <= evaluations), target, this.unit);
    });
    this.inner?.paint(5, (context, axes) => drawSoFar(new Pen(context, this.theme, axes), axes, this.gauge, now, false));
  }

  destroy() {
    this.convergence.destroy();
    this.inner?.destroy();
  }
}
