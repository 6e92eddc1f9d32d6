// Axes and drag-zoom by Plotly, between two canvases: one for the backdrop, and one for whatever changes every frame.

import { axesOver } from "./axes.js";
import { el } from "../common/dom.js";
import { template } from "../common/theme.js";

export const CONFIG = { displaylogo: false, showSendToCloud: false, displayModeBar: false, showTips: false };

/** Keeps a plot as large as its element. Returns the function that disposes of the plot. */
export function keepPlot(node) {
  const observer = new ResizeObserver(() => {
    const layout = node._fullLayout;
    const stale = layout && Math.abs(layout.width - node.clientWidth) + Math.abs(layout.height - node.clientHeight) > 2;
    if (stale && node.clientWidth && node.clientHeight) Plotly.relayout(node, { autosize: true });
  });
  observer.observe(node);
  // Plotly would take a swipe for a zoom, and a page that is all plots could not be scrolled.
  node.addEventListener("touchstart", (event) => event.stopPropagation(), { capture: true, passive: true });
  return () => {
    observer.disconnect();
    setTimeout(() => Plotly.purge(node)); // a drawing ends in promise callbacks, which throw on a purged plot
  };
}

/** The canvas's context, cleared and scaled to CSS pixels. */
export function freshContext(canvas) {
  const ratio = window.devicePixelRatio || 1;
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.round(side * ratio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = canvas.getContext("2d");
  context.setTransform(ratio, 0, 0, ratio, 0, 0);
  context.clearRect(0, 0, width, height);
  context.lineJoin = context.lineCap = "round";
  return context;
}

export class Plot {
  constructor(className, label, onDrawn) {
    this.graph = el(".sl-graph");
    this.canvas = el("canvas", { role: "img", "aria-label": label });
    this.backdrop = el("canvas");
    this.node = el(`.sl-plot.${className}`, {}, this.backdrop, this.graph, this.canvas);
    this.onDrawn = onDrawn;
    this.listeners = { plotly_afterplot: onDrawn };
    this.destroy = keepPlot(this.graph);
  }

  /** Plotly is slow, so it hears only of a layout that differs. `paintBackdrop` is called whenever the axes have changed. */
  show(layout, theme, paintBackdrop) {
    Object.assign(this, { paintBackdrop, backdropOf: null });
    const whole = { ...layout, template: template(theme), showlegend: false };
    const [first, text] = [!this.graph.on, JSON.stringify(whole)];
    if (text !== this.layoutText) Plotly.react(this.graph, [], JSON.parse((this.layoutText = text)), { ...CONFIG, doubleClick: false });
    if (first) for (const [event, listener] of Object.entries(this.listeners)) this.graph.on(event, listener);
    this.onDrawn();
  }

  /** Makes the next `show` undo a zoom. */
  forget() {
    this.layoutText = null;
  }

  /** Data to pixels. This is the one place that reads Plotly's private axes. */
  axes() {
    const { xaxis, yaxis } = this.graph._fullLayout ?? {};
    if (!xaxis?._length || !yaxis?._length) return null;
    return axesOver({ left: xaxis._offset, top: yaxis._offset, width: xaxis._length, height: yaxis._length }, [...xaxis.range, ...yaxis.range]);
  }

  /** Calls paint(context, axes), clipped to the plotting area and a margin. */
  paint(margin, paint) {
    const axes = this.axes();
    if (!axes || !this.canvas.clientWidth) return;
    const place = JSON.stringify([axes, this.canvas.clientWidth, this.canvas.clientHeight, window.devicePixelRatio]);
    if (place !== this.backdropOf) paintClipped(this.backdrop, axes, 0, this.paintBackdrop);
    this.backdropOf = place;
    paintClipped(this.canvas, axes, margin, paint);
  }
}

function paintClipped(canvas, axes, margin, paint) {
  const context = freshContext(canvas);
  context.save();
  context.beginPath();
  context.rect(axes.left - margin, axes.top - margin, axes.width + 2 * margin, axes.height + 2 * margin);
  context.clip();
  paint(context, axes);
  context.restore();
}
