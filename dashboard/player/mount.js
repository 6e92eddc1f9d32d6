// Where Streamlit, or an offline page, hands over a packed record to be shown.

import { watchHistory } from "./server/address.js";
import { Charts } from "./charts/charts.js";
import { watchConnection } from "./server/connection.js";
import { copyOnClick } from "./common/copy.js";
import { keepFormulasFitted } from "./common/formula_fit.js";
import { AlgorithmGallery } from "./fields/gallery_algorithms.js";
import { FunctionGallery } from "./fields/gallery_functions.js";
import { isCurrent, startSession, views } from "./server/drag.js";
import { hear } from "./server/requests.js";
import { Player } from "./playback/player.js";
import { Slider } from "./fields/slider.js";
import { unpack } from "./common/unpack.js";

const VIEWS = { algorithms: AlgorithmGallery, charts: Charts, functions: FunctionGallery, player: Player, slider: Slider };
const FIELDS = ["algorithms", "functions", "slider"];
const mounted = new Map();
const newest = new WeakMap();
let [started, plotly] = [false, null];

document.addEventListener("click", copyOnClick);

function present(root, record) {
  if (!isCurrent(record) && mounted.has(root)) return;
  if (!mounted.has(root)) mounted.set(root, new VIEWS[record.kind](root));
  views.set(record.key, mounted.get(root));
  mounted.get(root).update(record);
  if (!FIELDS.includes(record.kind)) Slider.refreshAll();
}

export function show(root, bytes) {
  present(root, unpack(bytes));
}

/** Streamlit calls this again whenever the data or the theme changes. */
export async function render({ parentElement, data, setStateValue }, loadPlotly) {
  if (!started) for (const start of [watchHistory, watchConnection, keepFormulasFitted]) start();
  started = true;
  const record = unpack(data);
  if (record.kind === "session") {
    if (hear(record, setStateValue)) startSession();
    return void isCurrent(record);
  }
  newest.set(parentElement, data);
  await (record.kind === "charts" && (plotly ??= loadPlotly()));
  if (parentElement.isConnected && newest.get(parentElement) === data) present(parentElement, record);
}

/** Streamlit also cleans up after a call that a newer one overtook, while the view is still in use. */
export function release(root) {
  if (root.isConnected) return;
  for (const [key, view] of views) if (view === mounted.get(root)) views.delete(key);
  mounted.get(root)?.destroy();
  mounted.delete(root);
}
