// A point that is dragged across the map, or moved by the arrow keys. The run follows, as it does a slider.

import { boxAround, overlap } from "../charts/axes.js";
import { el } from "../common/dom.js";
import { atRest, hold, letGo } from "../server/drag.js";

const SNAP_PIXELS = 9;
const KEY_STEPS = 50; // across the map
/** @type {Record<string, number[]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** A round step of a pixel or so along one axis. @param {number[]} window @param {number} axis */
export const stepAlong = (window, axis) => 10 ** Math.floor(Math.log10((window[2 * axis + 1] - window[2 * axis]) / 200));

export class Handle {
  /** @param {import("./panel.js").LandscapePanel} panel @param {string} name its class @param {string} help */
  constructor(panel, name, help) {
    this.panel = panel;
    this.player = panel.player;
    this.map = panel.map;
    /** Where the user has put it, until the page has caught up. @type {number[] | null} */
    this.target = null;
    this.note = el("span.sl-handle-note", { role: "status" });
    this.node = el(`button.sl-handle.${name}`, { type: "button", hidden: true, title: help, "aria-label": help }, this.note);
    this.node.onpointerdown = (/** @type {PointerEvent} */ event) => this.drag(event);
    this.node.onkeydown = (/** @type {KeyboardEvent} */ event) => this.press(event);
    this.node.onkeyup = this.node.onblur = () => this.releaseKey();
    this.keyDown = false;
  }

  /** Where the page has it, if anywhere. @returns {number[] | undefined} */
  resting() {
    return undefined;
  }

  /**
   * Sets `target`, and returns the fields that say so.
   * @param {number[]} _point @param {Axes} _axes @param {number} _snap how near a line may draw it, in pixels
   * @returns {Record<string, string>}
   */
  aim(_point, _axes, _snap) {
    return {};
  }

  /** How far a key moves it. @param {Axes} axes @param {number} axis */
  stride({ window }, axis) {
    return (window[2 * axis + 1] - window[2 * axis]) / KEY_STEPS;
  }

  /** Returns the point at which it is taken. @param {Axes} axes @returns {number[]} */
  take(axes) {
    if (this.player.settings.follow) this.panel.zoomTo(axes.window); // the map must not move during a drag
    return this.target ?? this.resting() ?? [];
  }

  /** @param {PointerEvent} start */
  drag(start) {
    if (start.button) return;
    const axes = this.map.plot.axes();
    const [[x, y], [left, right, bottom, top]] = [this.take(axes), axes.window];
    // On the window, since the player is built anew if one of several optima leaves the box.
    const dragging = new AbortController();
    /** @param {PointerEvent} event */
    const move = ({ pointerId, clientX, clientY }) => {
      const [across, up] = [(clientX - start.clientX) / axes.width, (start.clientY - clientY) / axes.height];
      if (pointerId === start.pointerId && (across || up)) this.put([x + across * (right - left), y + up * (top - bottom)], axes, SNAP_PIXELS);
    };
    const drop = () => {
      dragging.abort();
      letGo();
    };
    this.node.setPointerCapture(start.pointerId);
    addEventListener("pointermove", move, { signal: dragging.signal });
    for (const name of ["pointerup", "pointercancel"]) addEventListener(name, drop, { signal: dragging.signal });
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const direction = ARROWS[event.key];
    if (!direction || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation();
    this.keyDown = true;
    const axes = this.map.plot.axes();
    this.put(this.take(axes).map((value, axis) => value + direction[axis] * this.stride(axes, axis)), axes, 1);
  }

  releaseKey() {
    if (this.keyDown) letGo();
    this.keyDown = false;
  }

  /** @param {number[]} point @param {Axes} axes @param {number} snap */
  put(point, axes, snap) {
    hold(this.aim(point, axes, snap), (note) => (this.note.textContent = note));
    this.player.requestFrame();
  }

  draw() {
    const { plot, node, magnifier } = this.map;
    const axes = plot.axes();
    if (atRest()) this.target = null;
    const point = axes && !node.hidden && (this.target ?? this.resting());
    const pixel = point && this.map.view(axes, this.map.tile).at(point);
    // Over the magnifier it would seem to mark a place in there.
    const inSight = pixel && overlap(axes, boxAround(pixel, 1)) && !(magnifier.axes && overlap(magnifier.axes, boxAround(pixel, 0)));
    this.node.hidden = !pixel || !(this.target || inSight);
    if (pixel) this.node.style.translate = `${pixel[0]}px ${pixel[1]}px`;
  }

  destroy() {
    this.releaseKey();
  }
}
