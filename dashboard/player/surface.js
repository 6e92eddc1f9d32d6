// The same frame on a 3-D surface. Heights are the contours' scaled ones.

import { el } from "./dom.js";
import { CONFIG, keepPlot } from "./plot.js";
import { number } from "./sentence.js";
import { template } from "./theme.js";
import { axisOf, contains, costAt, heightAt, rowsOf } from "./tiles.js";

const RELIEF = [[0, "#2f5597"], [0.5, "#7fa6d9"], [1, "#dbe8f7"]]; // reads on both themes
const LIFT = 0.025;
const REDRAW_MS = 120; // moving points in 3-D is far slower than on a canvas

export class Surface {
  constructor(reel) {
    Object.assign(this, { film: reel.film, node: el(".sl-plot.sl-surface"), nextDraw: 0, held: false });
    this.destroy = keepPlot(this.node);
    this.node.onpointerdown = () => {
      this.held = true; // a redraw would interrupt the drag
      window.addEventListener("pointerup", () => (this.held = false), { once: true });
    };
  }

  height(value) {
    return this.film.sign > 0 ? value : 1 - value;
  }

  show(tile, _, theme) {
    const { film } = this;
    const z = rowsOf(tile).map((row) => row.map((value) => (value === null ? null : this.height(value))));
    const ground = { type: "surface", x: axisOf(tile, 0), y: axisOf(tile, 1), z, surfacecolor: rowsOf(tile), colorscale: RELIEF };
    const points = (marker) => ({ type: "scatter3d", mode: "markers", x: [], y: [], z: [], marker, hoverinfo: "skip" });
    const axis = (text, more) => ({ title: { text }, gridcolor: theme.grid, showline: true, linecolor: theme.faint, zeroline: false, showspikes: false, nticks: 5, ...more });
    const marks = [0.5, 1];
    const scene = {
      xaxis: axis(`x${film.axes[0] + 1}`, { range: tile.window.slice(0, 2) }),
      yaxis: axis(`x${film.axes[1] + 1}`, { range: tile.window.slice(2) }),
      zaxis: axis("f", { range: [0, 1.1], tickvals: marks.map((mark) => this.height(mark)), ticktext: marks.map((mark) => number(film.sign * costAt(tile, mark))) }),
      aspectratio: { x: 1, y: 1, z: 0.42 },
      camera: { eye: { x: 1.05, y: -1.32, z: 1.15 }, center: { x: 0, y: 0, z: -0.2 } },
    };
    this.tile = tile;
    this.nextDraw = 0;
    const data = [
      { ...ground, showscale: false, hoverinfo: "skip", opacity: 0.8, lighting: { ambient: 0.85, diffuse: 0.25, specular: 0 } },
      points({ size: 5, color: film.colour, line: { color: theme.ink, width: 1 } }),
      points({ size: 7, color: "#ffd83d", symbol: "diamond", line: { color: "#1f2430", width: 1 } }),
      points({ size: 10, color: theme.ink, symbol: "diamond-open" }),
      { ...points({ size: 4, color: theme.ink, symbol: "circle-open" }), mode: "lines+markers", line: { width: 5, color: theme.ink } },
    ];
    Plotly.react(this.node, data, { template: template(theme), scene, margin: { l: 0, r: 0, t: 0, b: 0 }, showlegend: false, uirevision: 1 }, CONFIG);
  }

  draw(state, _, { gliding, explaining }) {
    if (!this.tile || this.held || (gliding && performance.now() < this.nextDraw)) return;
    const step = explaining && state.move ? [state.move.vectors.origin, state.move.vectors.candidate] : [];
    const sets = [state.agents, Number.isFinite(state.best[2]) ? [state.best] : [], this.film.optima, step];
    const inside = sets.map((points) => points.filter((point) => contains(this.tile, point)));
    const column = (read) => inside.map((points) => points.map(read));
    const z = column((point) => this.height(heightAt(this.tile, point)) + LIFT);
    Plotly.restyle(this.node, { x: column((point) => point[0]), y: column((point) => point[1]), z }, [1, 2, 3, 4]);
    this.nextDraw = performance.now() + REDRAW_MS;
  }
}
