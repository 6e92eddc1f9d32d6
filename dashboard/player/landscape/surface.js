// The same frame on a 3-D surface. Heights are the contours' scaled ones.

import { coordinateTitle } from "../charts/axes.js";
import { el } from "../common/dom.js";
import { isInfeasible, isSolution } from "../playback/feasibility.js";
import { asEvaluated } from "./recording.js";
import { shading } from "./limits.js";
import { Pen } from "../charts/pen.js";
import { freshContext } from "../charts/plot.js";
import { Projection, Relief } from "./relief.js";
import { coordinateAxis, drawAxes } from "./relief_axes.js";
import { number } from "../moves/sentence.js";
import { contains, costAt, heightAt, rowsOf } from "./tiles.js";

const SHADING_SIDE = 400;
const LIFT = 0.025;
const GLIDE_MS = 70;
const REST_MS = 250; // after which the ground is drawn again, more finely
const GROUND_MS = 6; // of a frame; a slower machine gets a coarser ground while it turns
const HOME = { turn: 0.6, tilt: 0.68 };
const TURNS = { ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -15], ArrowDown: [0, 15] };

export class Surface {
  constructor(film) {
    Object.assign(this, { film, angles: HOME, relief: new Relief(), shown: [], detail: 1, lastDrawn: 0, request: 0 });
    this.canvas = el("canvas", { role: "img", tabIndex: 0, "aria-label": "The swarm on the landscape, in 3-D. The arrow keys turn it." });
    this.node = el(".sl-plot.sl-surface", {}, this.relief.canvas, this.canvas, el("span.sl-turn-hint", {}, "Drag to turn"));
    this.listen(this.canvas);
    this.observer = new ResizeObserver(() => this.redraw());
    this.observer.observe(this.node);
  }

  listen(canvas) {
    let grip = null;
    canvas.onmousedown = (event) => event.preventDefault(); // without the focus, the arrow keys go on stepping
    canvas.onpointerdown = (event) => {
      if (!event.isPrimary || event.button) return;
      canvas.setPointerCapture(event.pointerId);
      grip = event;
    };
    canvas.onpointermove = (event) => {
      if (grip?.pointerId !== event.pointerId) return;
      this.turn(event.clientX - grip.clientX, event.clientY - grip.clientY);
      grip = event;
    };
    canvas.onlostpointercapture = () => (grip = null);
    canvas.ondblclick = () => this.turn(0, 0, HOME);
    canvas.onkeydown = (event) => {
      if (!TURNS[event.key] || event.altKey || event.metaKey) return;
      event.preventDefault();
      event.stopPropagation();
      this.turn(...TURNS[event.key]);
    };
  }

  turn(across, down, { turn, tilt } = this.angles) {
    this.angles = { turn: turn - across / 130, tilt: Math.max(0.1, Math.min(tilt + down / 180, Math.PI / 2)) };
    this.redraw();
  }

  redraw() {
    this.request ||= requestAnimationFrame(() => {
      this.request = 0;
      if (this.frame && this.stale()) this.draw(...this.frame);
    });
  }

  height(value) {
    return this.film.sign > 0 ? value : 1 - value;
  }

  show(tile, _, theme) {
    if (tile !== this.tile) this.relief.load(rowsOf(tile), this.film.sign < 0, shading(tile, tile.window, SHADING_SIDE, false, 1.5));
    if (tile !== this.tile || theme.ink !== this.theme.ink || theme.size !== this.theme.size) this.painted = null;
    Object.assign(this, { tile, theme });
  }

  stale() {
    const { painted, node } = this;
    return painted !== this.angles || node.clientWidth !== this.view.width || node.clientHeight !== this.view.height;
  }

  /** The block and its axes, which stay as they are while the swarm plays over them. */
  paintGround() {
    const { tile, film, theme, node, relief } = this;
    const view = (this.view = new Projection(this.angles, node.clientWidth, node.clientHeight, 3.4 * theme.size));
    const digits = Math.abs(tile.low) > 100 * Math.abs(tile.knee) ? 6 : 2;
    const ticks = [0.5, 1].map((mark) => ({ share: this.height(mark), text: number(film.sign * costAt(tile, mark), digits) }));
    this.axes = [...film.axes.map((axis, place) => coordinateAxis(coordinateTitle(axis, film.variables), tile.window.slice(2 * place))), { title: "f", ticks }];
    this.painted = this.angles;
    const [started, finest] = [performance.now(), Math.min(devicePixelRatio, 2)];
    relief.paint(view, this.detail);
    const share = (performance.now() - started) / GROUND_MS;
    this.detail = Math.max(0.5, Math.min(this.detail + (share > 1 ? -0.1 : share < 0.6 ? 0.1 : 0), finest));
    clearTimeout(this.rest);
    if (relief.detail !== finest) this.rest = setTimeout(() => relief.paint(view, finest), REST_MS);
  }

  /** While playing, agents glide to their places. Paused, they are exactly there. */
  glide(agents, gliding) {
    const now = performance.now();
    const share = gliding && !this.film.ranked ? 1 - Math.exp((this.lastDrawn - now) / GLIDE_MS) : 1;
    this.lastDrawn = now;
    this.shown = agents.map((point, agent) => (share < 1 && this.shown[agent]?.map((from, axis) => from + share * (point[axis] - from))) || point);
    return this.shown;
  }

  draw(state, theme, options) {
    this.frame = [state, theme, options];
    if (!this.tile || !this.node.clientWidth || !this.node.clientHeight) return;
    if (this.stale()) this.paintGround();
    const { tile, film, view, relief } = this;
    const [left, right, bottom, top] = tile.window;
    const at = (point) => view.at((point[0] - left) / (right - left), (point[1] - bottom) / (top - bottom), this.height(heightAt(tile, point)) + LIFT);
    const placed = (points) => points.filter((point) => contains(tile, point)).map(at);
    const context = freshContext(this.canvas);
    drawAxes(context, view, this.axes, theme);
    const pen = new Pen(context, theme, { left: 0, top: 0, width: view.width, height: view.height });
    const everyone = this.glide(state.agents, options.gliding);
    const [agents, infeasible] = [false, true].map((broken) =>
      placed(everyone.filter((_, agent) => isInfeasible(state.agents[agent][2], film) === broken)).sort((one, other) => other[2] - one[2]),
    );
    const size = everyone.length > 100 ? 3.5 : 5;
    pen.marks("circle", agents.filter((point) => relief.hides(point)), size - 1.5, null, film.colour, 1.5);
    pen.marks("diamond", placed(film.optima), 9, null, theme.ink, 1.5);
    pen.marks("plus", placed(film.starts), 9, null, theme.kept, 2);
    pen.marks("circle", infeasible, size, "#ffffff", film.colour, 2);
    pen.marks("circle", agents.filter((point) => !relief.hides(point)), size, film.colour, "#1f2430");
    if (isSolution(state.best[2], film)) pen.marks("star", placed([asEvaluated(state.best, film)]), 6, "#ffd83d", "#1f2430");
    const step = options.explaining && state.move ? placed([state.move.vectors.origin, state.move.vectors.candidate].filter(Boolean)) : [];
    if (step.length === 2) pen.arrow(...step, theme.ink);
    pen.marks("circle", step, 4, null, theme.ink, 1.5);
  }

  destroy() {
    this.observer.disconnect();
    cancelAnimationFrame(this.request);
    clearTimeout(this.rest);
  }
}
