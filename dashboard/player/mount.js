// Where Streamlit, or an offline page, hands over a packed record to be shown.

import { Charts } from "./charts.js";
import { Player } from "./player.js";
import { unpack } from "./unpack.js";

const VIEWS = { charts: Charts, player: Player };
const mounted = new Map();
const newest = new WeakMap();
let loading = null;

function load(tag, properties) {
  return new Promise((onload, onerror) => document.head.append(Object.assign(document.createElement(tag), properties, { onload, onerror })));
}

export function show(root, bytes, send = null) {
  const record = unpack(bytes);
  if (!mounted.has(root)) mounted.set(root, new VIEWS[record.kind](root));
  mounted.get(root).update(record, send);
}

/** Streamlit calls this again whenever the data or the theme changes. */
export async function render({ parentElement, data, setStateValue }, plotlyUrl, styleUrl) {
  loading ??= Promise.all([load("script", { src: plotlyUrl }), load("link", { rel: "stylesheet", href: styleUrl })]);
  newest.set(parentElement, data);
  await loading;
  const send = (message) => setStateValue("zoom", message);
  if (parentElement.isConnected && newest.get(parentElement) === data) show(parentElement, data, send);
}

/** Streamlit also cleans up after a call that a newer one overtook, while the view is still in use. */
export function release(root) {
  if (root.isConnected) return;
  mounted.get(root)?.destroy();
  mounted.delete(root);
}
