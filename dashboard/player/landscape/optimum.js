// The handle by which the optimum is dragged across the map.

import { Handle, stepAlong } from "./handle.js";

export class OptimumHandle extends Handle {
  /** @param {import("./panel.js").LandscapePanel} panel */
  constructor(panel) {
    super(panel, "sl-optimum", "Drag the optimum, or move it with the arrow keys");
    /** Where it lies with no shift. @type {number[]} */
    this.home = [];
  }

  /** @override */
  resting() {
    return this.player.record.handles?.optimum ? this.panel.recording.optima[0] : undefined;
  }

  /** @override @param {Axes} axes */
  take(axes) {
    const { recording } = this.panel;
    const { shift } = this.player.record.handles.optimum;
    if (!this.target) this.home = recording.axes.map((/** @type {number} */ axis, /** @type {number} */ index) => recording.optima[0][index] - shift[axis]);
    return super.take(axes);
  }

  /** @override @param {number[]} point @param {Axes} axes @param {number} snap */
  aim(point, axes, snap) {
    const { recording } = this.panel;
    const { shift, fields } = this.player.record.handles.optimum;
    const box = recording.tiles[0].window;
    const shifts = this.home.slice(0, recording.dim).map((home, index) => {
      const step = stepAlong(axes.window, index);
      const [least, most] = [Math.floor((box[2 * index] - home) / step) + 1, Math.ceil((box[2 * index + 1] - home) / step) - 1];
      return step * Math.max(least, Math.min(Math.round((point[index] - home) / step), most));
    });
    if (recording.diagonal && recording.dim === 2) {
      const onDiagonal = box[2] + ((this.home[0] + shifts[0] - box[0]) / (box[1] - box[0])) * (box[3] - box[2]);
      if (Math.abs(axes.y(onDiagonal) - axes.y(point[1])) < snap * Math.SQRT2) shifts[1] = onDiagonal - this.home[1];
    }
    const whole = [...shift];
    shifts.forEach((value, index) => (whole[recording.axes[index]] = +value.toPrecision(12)));
    this.target = this.home.map((home, index) => home + (shifts[index] ?? shifts[0]));
    return { ...fields, shift: whole.join(", ") };
  }
}
