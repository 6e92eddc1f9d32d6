// The start point: a click on the map or a button places it, and its handle moves it.

import { boxAround, overlap } from "../charts/axes.js";
import { el, setText } from "../common/dom.js";
import { atRest, letGo } from "../server/drag.js";
import { Handle, stepAlong } from "./handle.js";

const CLICK_PIXELS = 6; // charts/zoom.js takes a longer drag for a zoom
const DOUBLE_CLICK_MS = 320; // and a second click within 300 ms for the end of one

export class StartHandle extends Handle {
  /** @param {import("./panel.js").LandscapePanel} panel */
  constructor(panel) {
    super(panel, "sl-start", "Drag the start point, or move it with the arrow keys. Delete removes it");
    this.button = el("button.sl-link", { type: "button", onclick: () => (this.isPlaced() ? this.remove() : this.placeInSight()) });
    this.timer = 0;
    this.lastPress = -Infinity;
    this.wantsFocus = this.removed = false;
    this.map.node.addEventListener("pointerdown", (/** @type {PointerEvent} */ event) => this.awaitClick(event), true);
  }

  /** @override */
  resting() {
    return this.removed ? undefined : this.panel.recording.starts[0];
  }

  isPlaced() {
    return Boolean(this.target ?? this.resting());
  }

  /** @param {number} axis */
  isWhole(axis) {
    return this.panel.recording.whole.includes(this.panel.recording.axes[axis]);
  }

  /** @override @param {Axes} axes @param {number} axis */
  stride(axes, axis) {
    return Math.max(super.stride(axes, axis), +this.isWhole(axis));
  }

  /** Of several start points, it is the first that moves. @override @param {number[]} point @param {Axes} axes */
  aim(point, axes) {
    const { recording } = this.panel;
    const { rows, bounds } = this.player.record.handles.start;
    const first = [...rows[0]];
    for (let axis = 0; axis < Math.min(recording.dim, 2); axis++) {
      const step = Math.max(stepAlong(axes.window, axis), +this.isWhole(axis));
      first[recording.axes[axis]] = Math.max(bounds[axis][0], Math.min(+(step * Math.round(point[axis] / step)).toPrecision(15), bounds[axis][1]));
    }
    this.target = recording.axes.map((/** @type {number} */ coordinate) => first[coordinate]);
    const others = this.removed ? [] : rows.slice(1);
    this.removed = false;
    return { x0: [first, ...others].map((row) => row.join(", ")).join("; ") };
  }

  /** @param {number[]} point @param {Axes} axes */
  place(point, axes) {
    letGo(this.aim(point, axes));
    this.player.requestFrame();
  }

  /** Off the middle, where most optima lie. */
  placeInSight() {
    const axes = this.map.plot.axes();
    const [left, right, bottom, top] = axes.window;
    this.wantsFocus = true;
    this.place([left + 0.8 * (right - left), bottom + 0.7 * (top - bottom)], axes);
  }

  remove() {
    [this.target, this.removed] = [null, true];
    letGo({ x0: "" });
    this.player.requestFrame();
  }

  /** A press that neither drags nor is half of a double click. @param {PointerEvent} down */
  awaitClick(down) {
    clearTimeout(this.timer);
    if (!this.button.offsetParent) return; // Present hides the button that would take the start away again.
    const isSecond = down.timeStamp - this.lastPress < DOUBLE_CLICK_MS;
    this.lastPress = down.timeStamp;
    const corner = this.map.node.getBoundingClientRect();
    const [x, y] = [down.clientX - corner.left, down.clientY - corner.top];
    const axes = [this.map.magnifier.axes, this.map.plot.axes()].find((each) => each && overlap(each, boxAround([x, y], 0)));
    if (isSecond || down.button || !down.isPrimary || !axes || this.player.layout.controls.closedMenu === down) return;
    const [left, right, bottom, top] = axes.window;
    const point = [left + ((x - axes.left) / axes.width) * (right - left), top - ((y - axes.top) / axes.height) * (top - bottom)];
    const pressing = new AbortController();
    const { signal } = pressing;
    addEventListener("pointermove", (event) => Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > CLICK_PIXELS && pressing.abort(), { signal });
    addEventListener("pointercancel", () => pressing.abort(), { signal });
    addEventListener("pointerup", () => {
      pressing.abort();
      this.timer = setTimeout(() => this.place(point, axes), DOUBLE_CLICK_MS);
    }, { signal });
  }

  /** @override @param {KeyboardEvent} event */
  press(event) {
    if (event.key !== "Delete" && event.key !== "Backspace") return super.press(event);
    this.remove();
    this.button.focus();
  }

  /** @override */
  draw() {
    if (atRest()) this.removed = false;
    super.draw();
    const placed = this.isPlaced();
    setText(this.button, !placed ? "Set a start" : this.panel.recording.starts.length > 1 ? "Remove starts" : "Remove start");
    this.button.title = placed ? "" : "Or click the map where the search is to begin";
    this.button.hidden = this.map.node.hidden;
    if (this.wantsFocus && !this.node.hidden) this.node.focus();
    this.wantsFocus = false;
  }

  /** @override */
  destroy() {
    clearTimeout(this.timer);
    super.destroy();
  }
}
