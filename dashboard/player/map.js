// The landscape from above, with the swarm over it.

import { drawMove } from "./draw_move.js";
import { drawAgents, drawCandidates, drawDiagonal, drawKernels, drawOdds, drawTabu, drawTrails } from "./draw_scene.js";
import { Pen } from "./pen.js";
import { Plot } from "./plot.js";
import { number } from "./sentence.js";
import { axisOf, contains, costAt, heightAt, rowsOf } from "./tiles.js";

const BANDS = 9;
const GLIDE_MS = 70;

function contour(tile, theme, film, withScale) {
  const marks = [0.06, 0.5, 0.94];
  const ticktext = marks.map((height) => number(film.sign * costAt(tile, height), Math.abs(tile.low) > 100 * Math.abs(tile.knee) ? 6 : 2));
  return {
    type: "contour",
    x: axisOf(tile, 0),
    y: axisOf(tile, 1),
    z: rowsOf(tile),
    zmin: 0,
    zmax: 1,
    autocontour: false,
    contours: { start: 1 / BANDS, end: 1 - 0.5 / BANDS, size: 1 / BANDS },
    line: { width: 0.4, color: theme.grid, smoothing: 0 },
    colorscale: theme.landscape,
    hoverinfo: "skip",
    showscale: withScale,
    colorbar: { title: { text: "f" }, thickness: 8, len: 0.6, outlinewidth: 0, xpad: 6, tickvals: marks, ticktext },
  };
}

export class LandscapeMap {
  /** `onZoom` gets the window that the user chose, or null for the whole box. */
  constructor(reel, compact, onDrawn, onZoom) {
    Object.assign(this, { reel, film: reel.film, compact, shown: [], lastDrawn: 0 });
    this.plot = new Plot("sl-map", `${this.film.label} moving over the landscape`, onDrawn);
    this.node = this.plot.node;
    this.plot.listeners.plotly_relayout = (change) => {
      if ("xaxis.range[0]" in change || "yaxis.range[0]" in change) onZoom(this.plot.axes().window);
    };
    this.plot.listeners.plotly_doubleclick = () => onZoom(null);
  }

  show(tile, window, theme) {
    const { film, compact } = this;
    const [left, right, bottom, top] = film.tiles[0].window;
    const axis = (index, range) => ({ range, title: { text: `x${film.axes[index] + 1}` }, showgrid: false, automargin: false, nticks: 5, constrain: "domain", showline: true, mirror: true });
    const unit = theme.size / 13;
    const layout = {
      margin: { l: 56 * unit, r: (compact || tile.values ? 8 : 74) * unit, t: 10 * unit, b: 38 * unit, autoexpand: false },
      xaxis: axis(0, window.slice(0, 2)),
      yaxis: tile.values
        ? { title: { text: "f" }, fixedrange: true }
        : { ...axis(1, window.slice(2)), scaleanchor: "x", scaleratio: (right - left) / (top - bottom) },
    };
    const line = { x: axisOf(tile, 0), y: tile.values, mode: "lines", line: { color: theme.landscape[0][1], width: 2.5 }, hoverinfo: "skip" };
    this.tile = tile;
    this.plot.show([tile.values ? line : contour(tile, theme, film, !compact)], layout, theme, { doubleClick: false });
  }

  view(axes) {
    const { tile, film } = this;
    const height = (point) => (tile.values ? heightAt(contains(tile, point) ? tile : film.tiles[0], point) : point[1]);
    return {
      window: axes.window,
      at: (point) => [axes.x(point[0]), axes.y(height(point))],
      span: ([across, up]) => [(across * axes.width) / (axes.window[1] - axes.window[0]), tile.values ? 10 : (up * axes.height) / (axes.window[3] - axes.window[2])],
    };
  }

  /** While playing, agents glide to their places. Paused, they are exactly there. */
  glide(agents, gliding) {
    const now = performance.now();
    const share = gliding && !this.film.ranked ? 1 - Math.exp((this.lastDrawn - now) / GLIDE_MS) : 1;
    this.lastDrawn = now;
    this.shown = agents.map((point, agent) => {
      const from = this.shown[agent];
      return from && share < 1 ? [from[0] + share * (point[0] - from[0]), from[1] + share * (point[1] - from[1]), point[2]] : point;
    });
    return this.shown;
  }

  draw(state, theme, { trails, gliding, explaining }) {
    const { film } = this;
    this.plot.paint(7, (context, axes) => {
      const [pen, view] = [new Pen(context, theme, axes), this.view(axes)];
      const agents = this.glide(state.agents, gliding);
      if (film.diagonal && film.dim > 1) drawDiagonal(pen, view, film);
      if (state.frame.kernels) drawKernels(pen, view, state.frame.kernels, film);
      if (trails && film.trails && film.dim > 1) drawTrails(pen, view, this.reel, state, agents, explaining ? 0.35 : 1);
      if (state.tabu) drawTabu(pen, view, state, film);
      drawCandidates(pen, view, state, film);
      pen.marks("diamond", film.optima.map(view.at), 9, null, theme.ink, 1.5);
      const labels = drawAgents(pen, view, state, agents, film);
      if (Number.isFinite(state.best[2])) pen.marks("star", [view.at(state.best)], 6, "#ffd83d", "#1f2430");
      if (state.frame.odds) drawOdds(pen, state.frame, film);
      if (explaining && state.move) drawMove(pen, view, state.move, film);
      for (const label of labels) pen.label(...label);
    });
  }

  destroy() {
    this.plot.destroy();
  }
}
