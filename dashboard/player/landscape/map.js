// The landscape from above, with the swarm over it.

import { coordinateName, coordinateTitle, rangeOf } from "../charts/axes.js";
import { drawGaussian } from "./draw_gaussian.js";
import { drawLinks } from "./draw_links.js";
import { drawMove } from "./draw_move.js";
import { drawAgents, drawCandidates, drawDiagonal, drawKernels, drawOdds, drawStarts, drawTabu, drawTrails } from "./draw_scene.js";
import { isSolution } from "../playback/feasibility.js";
import { asEvaluated } from "./recording.js";
import { Terrain, section } from "./terrain.js";
import { Magnifier } from "./magnifier.js";
import { Pen } from "../charts/pen.js";
import { Plot } from "../charts/plot.js";
import { plain } from "../common/rich.js";
import { contains, heightAt } from "./tiles.js";

const GLIDE_MS = 70;

export class LandscapeMap {
  /** `onZoom` gets the window that the user chose, or null for the whole box. */
  constructor(film, compact, onDrawn, onZoom) {
    Object.assign(this, { film, compact, shown: [], lastDrawn: 0, ground: new Terrain(), magnifier: new Magnifier(), pens: [] });
    this.plot = new Plot("sl-map", `${plain(this.film.label)} moving over the landscape`, onDrawn);
    this.node = this.plot.node;
    this.plot.onZoom = (window) => {
      this.plot.forget();
      onZoom(window);
    };
  }

  show(tile, window, theme) {
    const { film, compact } = this;
    const [left, right, bottom, top] = film.tiles[0].window;
    const axis = (range) => ({ range, showgrid: false, nticks: 6, showline: true });
    const unit = theme.size / 13;
    const zoomed = window[1] - window[0] < (right - left) / 50; // its ticks have more digits
    const name = (text, place) => ({ text, ...place });
    const named = film.variables.length > 0;
    const title = (axis) => coordinateTitle(film.axes[axis], film.variables);
    const gutter = (zoomed || tile.values ? 62 : compact ? 36 : 42) + (named && !tile.values ? 12 : 0);
    const layout = {
      margin: { l: Math.round(gutter * unit), r: Math.round(24 * unit), t: 8, b: Math.round(20 * unit) },
      xaxis: axis(window.slice(0, 2)),
      yaxis: tile.values
        ? { range: rangeOf([section(tile, window).map(([, y]) => y)]), title: { text: "f" }, fixedrange: true }
        : { ...axis(window.slice(2)), scaleanchor: "x", scaleratio: (right - left) / (top - bottom) },
      // Beside the map, where they cost it no height.
      annotations: named ? [
        name(title(0), { x: 1, y: 0, xanchor: "right", yanchor: "bottom", bgcolor: theme.paper }),
        ...(tile.values ? [] : [name(title(1), { x: 0, y: 0.5, xanchor: "left", xshift: -gutter * unit, textangle: -90 })]),
      ] : [
        name(coordinateName(film.axes[0]), { x: 1, y: 0, xanchor: "left", yanchor: "bottom", xshift: 2 }),
        ...(tile.values ? [] : [name(coordinateName(film.axes[1]), { x: 0, y: 0.92, xanchor: "right", xshift: -20 * unit })]),
      ],
    };
    this.tile = tile;
    this.plot.show(layout, theme, (context, axes) => this.ground.paint(context, axes, tile, theme));
  }

  view(axes, tile) {
    const { film } = this;
    const onCurve = (point) => heightAt(contains(tile, point) ? tile : film.tiles[0], point);
    // Where a constraint leaves the curve unknown, a point lies on the floor.
    const height = (point) => (!tile.values ? point[1] : film.constrained && Number.isNaN(onCurve(point)) ? axes.window[2] : onCurve(point));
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

  /** `closeUp` is the magnifier's tile and window, if it is to be shown. */
  draw(state, theme, options) {
    const { film, magnifier } = this;
    const { closeUp, gliding, explaining } = options;
    this.plot.paint(7, (context, axes) => {
      const [pen, view] = [new Pen(context, theme, axes), this.view(axes, this.tile)];
      const agents = this.glide(state.agents, gliding);
      this.pens = [pen];
      magnifier.axes = null;
      if (!closeUp) return this.drawScene(pen, view, state, agents, options, true);
      const { tile, window } = closeUp;
      const centre = view.at([(window[0] + window[1]) / 2, (window[2] + window[3]) / 2]);
      const step = explaining && state.move ? [state.move.vectors.origin, state.move.vectors.candidate] : [];
      const odds = state.frame.odds ? [[axes.left + axes.width - 20, axes.top + 20]] : [];
      const inset = magnifier.place(axes, closeUp, [centre, centre, ...odds, ...[...film.optima, ...film.starts.slice(0, 1), ...step].map(view.at)], agents.map(view.at));
      pen.reserved.push(inset);
      // A move is labelled once: in the inset if it fits there.
      const fits = step.every((point) => contains({ ...tile, window }, point));
      pen.silent = fits;
      this.drawScene(pen, view, state, agents, options, true);
      magnifier.draw(pen, inset, tile, centre, (caption) => {
        const close = Object.assign(new Pen(context, theme, inset), { reserved: [caption], silent: !fits });
        this.pens.push(close);
        this.drawScene(close, this.view(inset, tile), state, agents, options, false);
      });
    });
  }

  drawScene(pen, view, state, agents, { trails, explaining }, whole) {
    const { film } = this;
    const diagonal = film.diagonal && film.dim > 1 ? [drawDiagonal(pen, view, film)] : [];
    if (state.frame.kernels && !(whole && this.magnifier.axes)) drawKernels(pen, view, state.frame.kernels, film);
    if (state.frame.gaussian && state.taken) drawGaussian(pen, view, state.frame.gaussian, film);
    if (trails && film.trails && film.dim > 1) drawTrails(pen, view, film, state, agents, explaining || film.links ? 0.35 : 1);
    if (state.memory) drawTabu(pen, view, state, film);
    if (film.links) drawLinks(pen, agents.map(view.at), film.links, explaining ? state.move : null);
    drawCandidates(pen, view, state, film);
    pen.marks("diamond", film.optima.map(view.at), 9, null, pen.theme.ink, 1.5);
    const labels = [...drawStarts(pen, view, film), ...drawAgents(pen, view, state, agents, film)];
    if (isSolution(state.best[2], film)) pen.marks("star", [view.at(asEvaluated(state.best, film))], 6, "#ffd83d", "#1f2430");
    if (state.frame.odds && whole) drawOdds(pen, state.frame, film);
    if (explaining && state.move) drawMove(pen, view, state.move, film);
    for (const label of labels) pen.label(...label);
    pen.silent = !whole;
    for (const label of diagonal) pen.label(...label);
  }

  destroy() {
    this.plot.destroy();
  }
}
