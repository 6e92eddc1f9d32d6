// Where Streamlit, or an offline page, hands over a packed record to be shown.

import { Charts } from "./charts.js";
import { Player } from "./player.js";
import { unpack } from "./unpack.js";

const VIEWS = { charts: Charts, player: Player };
const mounted = new Map();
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
  await loading;
  const send = (message) => setStateValue("zoom", message);
  if (parentElement.isConnected) show(parentElement, data, send);
}

export function release(root) {
  mounted.get(root)?.destroy();
  mounted.delete(root);
}
