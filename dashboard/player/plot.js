// A Plotly plot with a canvas over it, for whatever changes every frame.

import { el } from "./dom.js";
import { template } from "./theme.js";

export const CONFIG = { displaylogo: false, showSendToCloud: false, displayModeBar: false, showTips: false };

/** Keeps a plot as large as its element. Returns the function that disposes of the plot. */
export function keepPlot(node) {
  const observer = new ResizeObserver(() => {
    const layout = node._fullLayout;
    const stale = layout && Math.abs(layout.width - node.clientWidth) + Math.abs(layout.height - node.clientHeight) > 2;
    if (stale && node.clientWidth && node.clientHeight) Plotly.relayout(node, { autosize: true });
  });
  observer.observe(node);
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
    this.node = el(`.sl-plot.${className}`, {}, this.graph, this.canvas);
    this.onDrawn = onDrawn;
    this.listeners = { plotly_afterplot: onDrawn };
    this.destroy = keepPlot(this.graph);
  }

  show(data, layout, theme, config = {}) {
    const first = !this.graph.on;
    Plotly.react(this.graph, data, { ...layout, template: template(theme), showlegend: false }, { ...CONFIG, ...config });
    if (first) for (const [event, listener] of Object.entries(this.listeners)) this.graph.on(event, listener);
    this.onDrawn();
  }

  /** Data to pixels. This is the one place that reads Plotly's private axes. */
  axes() {
    const { xaxis, yaxis } = this.graph._fullLayout ?? {};
    if (!xaxis?._length || !yaxis?._length) return null;
    const [left, top, width, height] = [xaxis._offset, yaxis._offset, xaxis._length, yaxis._length];
    const [[x0, x1], [y0, y1]] = [xaxis.range, yaxis.range];
    return {
      left,
      top,
      width,
      height,
      window: [x0, x1, y0, y1],
      x: (value) => left + ((value - x0) / (x1 - x0)) * width,
      y: (value) => top + ((y1 - value) / (y1 - y0)) * height,
    };
  }

  /** Calls paint(context, axes), clipped to the plotting area and a margin. */
  paint(margin, paint) {
    const context = freshContext(this.canvas);
    const axes = this.axes();
    if (!axes) return;
    context.save();
    context.beginPath();
    context.rect(axes.left - margin, axes.top - margin, axes.width + 2 * margin, axes.height + 2 * margin);
    context.clip();
    paint(context, axes);
    context.restore();
  }
}
