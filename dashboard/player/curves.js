// The charts that keep step with the player: convergence, and one inner quantity under it.

import { el, menu, segments, swatch } from "./dom.js";
import { Pen } from "./pen.js";
import { Plot } from "./plot.js";
import { firstWhere } from "./reel.js";
import { translucent } from "./theme.js";

const UNITS = ["Evaluations", "Iterations"];
const DASHES = { solid: [], dash: [9, 6], dot: [1, 5], dashdot: [9, 5, 1, 5] };

function steps(x, y, line, more = {}) {
  return { x, y, mode: "lines", line: { shape: "hv", ...line }, hoverinfo: "skip", ...more };
}

/** The part of a curve up to `now`, with a dot at its head. */
function drawSoFar(pen, axes, { x, y, colour, dash = "solid" }, now, stepped) {
  const { context } = pen;
  let head = null;
  context.beginPath();
  for (let index = 0, end = firstWhere(x.length, (each) => x[each] > now); index < end; index++) {
    if (!Number.isFinite(y[index])) continue;
    if (head && stepped) context.lineTo(axes.x(x[index]), head[1]);
    context.lineTo(...(head = [axes.x(x[index]), axes.y(y[index])]));
  }
  if (!head) return;
  if (stepped) context.lineTo(...(head = [axes.x(now), head[1]]));
  pen.stroke(colour, 2.4, DASHES[dash], false);
  pen.marks("circle", [head], 4, colour, pen.theme.paper);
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
    this.nodes = [el(".sl-bar", {}, el("strong", {}, "Convergence"), this.race ? this.legend : segments("Horizontal axis", UNITS, settings.unit, choose("unit")))];
    this.nodes.push(this.convergence.node);
    if (this.race) return;
    const labels = films[0].gauges.map((gauge) => gauge.label);
    const chooser = menu("Quantity to plot", labels, labels.indexOf(settings.gauge), (index) => choose("gauge")(labels[index]));
    this.inner = new Plot("sl-inner", "The chosen quantity so far", onDrawn);
    this.nodes.push(this.legend, el(".sl-bar", {}, chooser), this.inner.node);
  }

  show(record, theme) {
    Object.assign(this, { record, theme, unit: this.race ? "evaluations" : this.settings.unit.toLowerCase() });
    const { unit } = this;
    const { runs, ghost, band, floor } = record;
    const colour = runs[0].colour;
    const data = runs.map((run) => steps(run[unit], run.y, { color: translucent(run.colour, 0.3), width: 1.2 }));
    const keys = runs.map((run) => [run.colour, run.dash, this.race ? run.label : "this run"]);
    if (band) {
      const { x, lower, median, upper } = band[unit];
      const fill = { fill: "tonexty", fillcolor: translucent(theme.phases[0], 0.22) };
      data.unshift(steps(x, lower, { width: 0 }), steps(x, upper, { width: 0 }, fill), steps(x, median, { color: theme.phases[0], width: 1.5 }));
      keys.push([theme.phases[0], "area", band.label]);
    }
    if (ghost) {
      data.push(steps(ghost[unit], ghost.y, { color: theme.ink, width: 1.3, dash: "dot" }, { opacity: 0.7 }));
      keys.push([theme.ink, "dot", ghost.label]);
    }
    this.legend.replaceChildren(...keys.map(([shade, form, text]) => el("span", {}, swatch(shade, form), text)));
    const end = Math.max(1, ...runs.map((run) => run[unit].at(-1) ?? 0));
    const scale = theme.size / 13;
    const frame = (title, bottom) => ({
      margin: { l: 54 * scale, r: 16, t: 6, b: bottom * scale },
      xaxis: { range: [0, end], automargin: false, tickformat: end < 1e7 ? ",~f" : "~s", nticks: 6 },
      yaxis: { title: { text: title }, automargin: false, nticks: title === record.label ? 6 : 4 },
    });
    const layout = frame(record.label, 36);
    layout.xaxis.title = { text: unit };
    if (floor !== null) {
      layout.shapes = [{ type: "line", xref: "paper", x0: 0, x1: 1, y0: floor, y1: floor, line: { color: theme.faint, width: 1, dash: "dot" } }];
      layout.annotations = [{ xref: "paper", x: 0, y: floor, text: "exactly 0", showarrow: false, xanchor: "left", yanchor: "bottom" }];
    }
    this.convergence.show(data, layout, theme);
    if (this.race) return;
    const [film] = this.films;
    const gauge = film.gauges.find(({ label }) => label === this.settings.gauge) ?? film.gauges[0];
    this.gauge = { x: film.frames.map((each) => (unit === "iterations" ? each.iteration : each.after.evaluations)), y: gauge.values, colour };
    const whole = { ...this.gauge, mode: "lines", line: { color: translucent(colour, 0.3), width: 1.2 }, hoverinfo: "skip" };
    this.inner.show([whole], frame(gauge.log ? "log10" : "", 20), theme);
  }

  draw(states) {
    const [{ evaluations, frame, taken, count }] = states;
    const now = this.unit === "iterations" ? Math.max(0, frame.iteration - 1 + taken / count) : evaluations;
    this.convergence.paint(5, (context, axes) => {
      const pen = new Pen(context, this.theme, axes);
      for (const run of this.record.runs) drawSoFar(pen, axes, { ...run, x: run[this.unit] }, now, true);
    });
    this.inner?.paint(5, (context, axes) => drawSoFar(new Pen(context, this.theme, axes), axes, this.gauge, now, false));
  }

  destroy() {
    this.convergence.destroy();
    this.inner?.destroy();
  }
}
