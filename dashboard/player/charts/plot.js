// Axes between two canvases: one for the backdrop, and one for whatever changes every frame.
// A layout is written as for Plotly, but is drawn here, so that the player need not wait for that library to load.

import { axesOver } from "./axes.js";
import { el } from "../common/dom.js";
import { ticksOver } from "./ticks.js";
import { watchMouse } from "./zoom.js";

/** @typedef {import("./axes.js").Axes} Axes */
/** @typedef {(context: CanvasRenderingContext2D, axes: Axes) => void} Painter */
/** @typedef {{ range: number[], nticks?: number, tickformat?: string, title?: { text: string }, visible?: boolean, showgrid?: boolean, showline?: boolean, fixedrange?: boolean, scaleanchor?: string, scaleratio?: number }} Axis */
/** A text whose `x` and `y` are shares of the axes. @typedef {{ text: string, x: number, y: number, xanchor: string, yanchor?: string, xshift?: number, textangle?: number, bgcolor?: string }} Note */
/** @typedef {{ margin: Record<string, number>, xaxis: Axis, yaxis: Axis, annotations?: Note[] }} Layout */

const TITLE_GAP = 6;
/** How far a text is moved back from its point, in percent of its size. @type {Record<string, number>} */
const ANCHORS = { left: 0, top: 0, center: 50, middle: 50, right: 100, bottom: 100 };

/** The canvas's context, cleared and scaled to CSS pixels. @param {HTMLCanvasElement} canvas */
export function freshContext(canvas) {
  const ratio = devicePixelRatio || 1;
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.round(side * ratio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.setTransform(ratio, 0, 0, ratio, 0, 0);
  context.clearRect(0, 0, width, height);
  context.lineJoin = context.lineCap = "round";
  return context;
}

/** @param {Layout} layout */
const rangesOf = ({ xaxis, yaxis }) => [...xaxis.range, ...yaxis.range];

/** The plotting area. If the layout ties the two scales, it shrinks towards the top middle. @param {Layout} layout @param {number[]} size @param {number[]} window */
function fitted({ margin, yaxis }, [outerWidth, outerHeight], window) {
  const [room, tallest] = [Math.max(1, outerWidth - margin.l - margin.r), Math.max(1, outerHeight - margin.t - margin.b)];
  const aspect = yaxis.scaleanchor ? ((yaxis.scaleratio ?? 1) * (window[3] - window[2])) / (window[1] - window[0]) : tallest / room;
  const width = Math.min(room, tallest / aspect);
  return axesOver({ left: margin.l + (room - width) / 2, top: margin.t, width, height: width * aspect }, window);
}

/** The grid, ticks, titles and notes. @param {Plot} plot @param {Axes} axes */
function decorations({ layout: { xaxis, yaxis, annotations = [] }, theme, canvas }, axes) {
  const { left, top, width, height, window } = axes;
  const ruler = Object.assign(/** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d")), { font: `${theme.size}px ${theme.font}` });
  /** @param {{ text: string }[]} ticks */
  const widest = (ticks) => Math.max(0, ...ticks.map(({ text }) => ruler.measureText(text).width));
  /** @param {string} kind @param {string} text @param {number} x @param {number} y @param {string[]} anchors */
  const label = (kind, text, x, y, anchors, style = "") =>
    el(`span.${kind}`, { style: `left: ${x}px; top: ${y}px; translate: ${anchors.map((each) => `-${ANCHORS[each]}%`).join(" ")}; ${style}` }, text);
  /** @param {number[]} sides its left, top, width and height */
  const line = (...sides) => el("i", { style: ["left", "top", "width", "height"].map((side, index) => `${side}: ${Math.round(sides[index])}px`).join("; ") });
  const across = ticksOver(window.slice(0, 2), xaxis.nticks ?? 6, xaxis.tickformat);
  const up = yaxis.visible === false ? [] : ticksOver(window.slice(2), yaxis.nticks ?? Math.floor(Math.max(4, Math.min(height / 40, 9))) + 1);
  const [gap, bottom, long] = [xaxis.showline ? 3 : 1, top + height, widest(across)];
  // Long labels are thinned out, so that they neither touch nor pass the plot's edge.
  const every = across.length > 1 ? Math.ceil((long + TITLE_GAP) / (axes.x(across[1].value) - axes.x(across[0].value))) : 1;
  const labelled = across.filter((tick, index) => index % every === 0 && axes.x(tick.value) + widest([tick]) / 2 <= canvas.clientWidth + 2);
  const parts = [
    ...labelled.map(({ value, text }) => label("sl-tick", text, axes.x(value), bottom + gap + 1, ["center", "top"])),
    ...up.map(({ value, text }) => label("sl-tick", text, left - gap, axes.y(value), ["right", "middle"])),
  ];
  if (xaxis.showgrid !== false) for (const { value } of across) if (value > window[0] && value < window[1]) parts.push(line(axes.x(value) - 0.5, top, 1, height));
  if (yaxis.showgrid !== false) for (const { value } of up) parts.push(line(left, axes.y(value) - 0.5, width, 1));
  if (xaxis.showline) parts.push(line(left, bottom, width, 1), line(left, top - 1, width, 1));
  if (yaxis.showline) parts.push(line(left - 1, top, 1, height), line(left + width, top, 1, height));
  if (xaxis.title) parts.push(label("sl-axis-title", xaxis.title.text, left + width / 2, canvas.clientHeight, ["center", "bottom"]));
  if (yaxis.title && up.length) {
    const x = Math.max(0, left - widest(up) - TITLE_GAP - 1.3 * theme.size);
    parts.push(label("sl-axis-title.sl-upright", yaxis.title.text, x, top + height / 2, ["left", "middle"]));
  }
  for (const { text, x, y, xanchor, yanchor = y > 2 / 3 ? "top" : "middle", xshift = 0, textangle, bgcolor = "none" } of annotations) {
    parts.push(label(textangle ? "sl-plot-note.sl-upright" : "sl-plot-note", text, left + x * width + xshift, bottom - y * height, [xanchor, yanchor], `background: ${bgcolor}`));
  }
  return parts;
}

export class Plot {
  /** @param {string} className @param {string} label @param {() => void} onDrawn is called whenever the axes have been drawn */
  constructor(className, label, onDrawn) {
    this.graph = el(".sl-graph", { "aria-hidden": "true" });
    this.area = el(".sl-plot-area");
    this.canvas = el("canvas", { role: "img", "aria-label": label });
    this.backdrop = el("canvas");
    this.node = el(`.sl-plot.${className}`, {}, this.backdrop, this.graph, this.area, this.canvas);
    this.onDrawn = onDrawn;
    /** Hears of the window that the user chose, or of null after a double click. @type {(window: number[] | null) => void} */
    this.onZoom = () => {};
    /** @type {Layout} */
    this.layout = { margin: {}, xaxis: { range: [] }, yaxis: { range: [] } };
    /** @type {Record<string, any>} */
    this.theme = {};
    /** @type {Painter} */
    this.paintBackdrop = () => {};
    /** @type {Axes | null} */
    this.current = null;
    /** The left, right, bottom and top that are shown. @type {number[] | null} */
    this.window = null;
    this.layoutText = this.backdropOf = "";
    this.sizeWatch = new ResizeObserver(() => this.setWindow(this.window));
    this.sizeWatch.observe(this.node);
    watchMouse(this);
  }

  /**
   * A zoom lasts until the layout differs.
   * @param {Layout} layout @param {Record<string, any>} theme @param {Painter} paintBackdrop is called whenever the axes have changed
   */
  show(layout, theme, paintBackdrop) {
    const [before, text] = [this.layoutText, JSON.stringify([layout, theme])];
    Object.assign(this, { layout, theme, paintBackdrop, layoutText: text, backdropOf: "" });
    if (text === before) this.onDrawn();
    else this.setWindow(rangesOf(layout));
  }

  /** Draws the axes for this window. @param {number[] | null} window */
  setWindow(window) {
    const [{ clientWidth, clientHeight }, { faint, grid, size }] = [this.node, this.theme];
    this.window = window;
    if (window && clientWidth && clientHeight) {
      const axes = (this.current = fitted(this.layout, [clientWidth, clientHeight], window));
      this.graph.replaceChildren(...decorations(this, axes));
      this.graph.style.cssText = `--faint: ${faint}; --grid: ${grid}; font-size: ${size}px`;
      this.area.style.cssText = `left: ${axes.left}px; top: ${axes.top}px; width: ${axes.width}px; height: ${axes.height}px`;
    }
    if (window) this.onDrawn();
  }

  /** Shows the window that the user chose, or with null the layout's own. @param {number[] | null} window */
  zoomTo(window) {
    this.setWindow(window ?? rangesOf(this.layout));
    this.onZoom(window);
  }

  /** Makes the next `show` undo a zoom. */
  forget() {
    this.layoutText = "";
  }

  /** Data to pixels, or null before the plot is first seen. */
  axes() {
    return this.current;
  }

  /** Calls `paint`, clipped to the plotting area and a margin. @param {number} margin @param {Painter} paint */
  paint(margin, paint) {
    const axes = this.axes();
    if (!axes || !this.canvas.clientWidth) return;
    const place = JSON.stringify([axes, this.canvas.clientWidth, this.canvas.clientHeight, devicePixelRatio]);
    if (place !== this.backdropOf) paintClipped(this.backdrop, axes, 0, this.paintBackdrop);
    this.backdropOf = place;
    paintClipped(this.canvas, axes, margin, paint);
  }

  destroy() {
    this.sizeWatch.disconnect();
  }
}

/** @param {HTMLCanvasElement} canvas @param {Axes} axes @param {number} margin @param {Painter} paint */
function paintClipped(canvas, axes, margin, paint) {
  const context = freshContext(canvas);
  context.save();
  context.beginPath();
  context.rect(axes.left - margin, axes.top - margin, axes.width + 2 * margin, axes.height + 2 * margin);
  context.clip();
  paint(context, axes);
  context.restore();
}
