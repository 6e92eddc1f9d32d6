// Plotly figures in a grid. New data updates them in place, so nothing flickers and a zoom is kept.

import { el, swatch } from "../common/dom.js";
import { plain, rich } from "../common/rich.js";
import { template, themeOf } from "../common/theme.js";

const INK = "#1f2430"; // as in charts/style.py: stands for the theme's text colour
const CONFIG = { displaylogo: false, showSendToCloud: false, displayModeBar: false, showTips: false };

/** Keeps a plot as large as its element. Returns the function that disposes of the plot. */
function keepPlot(node) {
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

function inked(value, ink) {
  if (value === INK) return ink;
  if (value === null || typeof value !== "object" || ArrayBuffer.isView(value)) return value;
  if (Array.isArray(value)) return value.map((each) => inked(each, ink));
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, inked(each, ink)]));
}

function plainText(markup) {
  return markup.replaceAll("<sub>", "₍").replaceAll("</sub>", "₎").replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");
}

function saveButton(format, icon) {
  const click = (graph) => {
    const legend = graph.data.some((trace) => trace.showlegend);
    const layout = { ...graph.layout, showlegend: legend, paper_bgcolor: themeOf(graph).paper };
    const size = { width: Math.max(graph.clientWidth, 760), height: Math.max(graph.clientHeight, 420) };
    Plotly.downloadImage({ data: graph.data, layout }, { format, filename: graph.dataset.name, scale: format === "png" ? 2 : 1, ...size });
  };
  return { name: format, title: `Download as ${format.toUpperCase()}`, icon, click };
}

function legendItems(figures) {
  const named = figures.flatMap((figure) => figure.data.filter((trace) => trace.showlegend));
  return [...new Map(named.map((trace) => [trace.name, trace])).values()].map((trace) => {
    const form = trace.mode === "markers" ? (trace.marker.symbol ?? "circle") : (trace.line?.dash ?? "solid");
    const colour = trace.line?.color ?? trace.marker.color;
    return el("span", {}, swatch(colour, trace.type === "scatter" ? form : "square"), el("span", {}, ...rich(plainText(trace.name))));
  });
}

export class Charts {
  constructor(root) {
    this.legend = el(".sl-legend");
    this.grid = el(".sl-chart-grid");
    this.node = el(".sl-root.sl-charts", {}, this.legend, this.grid);
    this.graphs = [];
    // Made once: Plotly rebuilds a plot whose config differs, and two such rebuilds can undo each other for ever.
    const buttons = [saveButton("png", Plotly.Icons.camera), saveButton("svg", Plotly.Icons.disk)];
    this.config = { ...CONFIG, displayModeBar: "hover", modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", ...buttons]] };
    root.append(this.node);
  }

  update({ figures, name, revision, links }) {
    const theme = themeOf(this.node);
    const themed = inked(figures, theme.ink);
    this.links = links;
    this.legend.replaceChildren(...legendItems(themed));
    this.grid.dataset.count = figures.length;
    while (this.graphs.length > figures.length) this.removeLast();
    while (this.graphs.length < figures.length) this.add();
    for (const [index, { data, layout: { height, ...layout } }] of themed.entries()) {
      const graph = this.graphs[index];
      const first = !graph.on;
      graph.dataset.name = name;
      graph.style.height = `${(height * theme.size) / 13}px`;
      graph.setAttribute("aria-label", plain(plainText(`${name}: ${layout.title?.text ?? layout.yaxis?.title?.text ?? ""}`)));
      Plotly.react(graph, data, { ...layout, template: template(theme), showlegend: false, uirevision: revision }, this.config);
      if (first) graph.on("plotly_click", ({ points: [point] }) => this.open(this.addressOf(index, point)));
    }
  }

  /** A dot says which link is its own. A cell's is found by its place. */
  addressOf(figure, point) {
    return point.customdata === undefined ? this.links[figure]?.[point.y]?.[point.x] : this.links[point.customdata];
  }

  /** In a new tab, so that the study stays as it is. */
  open(address) {
    if (address) window.open(address, "_blank", "noopener");
  }

  add() {
    const graph = el(".sl-chart", { role: "figure" });
    graph.dispose = keepPlot(graph);
    this.graphs.push(graph);
    this.grid.append(graph);
  }

  removeLast() {
    const graph = this.graphs.pop();
    graph.dispose();
    graph.remove();
  }

  destroy() {
    while (this.graphs.length) this.removeLast();
    this.node.remove();
  }
}
