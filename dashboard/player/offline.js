// Starts a page that carries everything with it: a saved file, or a frame in a notebook.

import { show } from "./mount.js";

/** The bytes that pages.py gzipped and wrote as base 64. @param {string | undefined} text */
export async function inflated(text) {
  const letters = atob(text ?? "");
  const packed = new Uint8Array(letters.length);
  for (let at = 0; at < letters.length; at++) packed[at] = letters.charCodeAt(at); // ten times as fast as Uint8Array.from
  return new Uint8Array(await new Response(new Response(packed).body?.pipeThrough(new DecompressionStream("gzip"))).arrayBuffer());
}

/** A notebook's theme need not be the system's, and can change. @param {HTMLElement} frame */
function followTheme(frame) {
  const host = frame.ownerDocument;
  const follow = () => {
    const { color, colorScheme } = host.defaultView?.getComputedStyle(frame) ?? getComputedStyle(document.body);
    // The frame is see-through only while its scheme is that of its element.
    const scheme = Number(color.match(/[\d.]+/)?.[0]) > 128 ? "dark" : "light";
    if (colorScheme !== scheme) frame.style.colorScheme = scheme;
    if (document.documentElement.style.colorScheme === scheme) return;
    document.documentElement.style.colorScheme = scheme;
    /** @type {any} */
    const node = document.querySelector(".sl-player");
    if (node?.player.layout) node.player.retheme();
  };
  follow();
  setInterval(follow, 500);
}

/** Resolves once the frame is on screen, so that a notebook opens quickly and no run plays unseen. @param {HTMLElement} frame */
function settleIn(frame) {
  followTheme(frame);
  new ResizeObserver(() => {
    if (document.querySelector(".sl-panel") && document.body.offsetHeight) frame.style.height = `${document.body.offsetHeight}px`;
  }).observe(document.body);
  return new Promise((seen) => {
    new IntersectionObserver((entries) => entries.some((each) => each.isIntersecting) && seen(null)).observe(document.documentElement);
  });
}

export async function start() {
  const frame = /** @type {HTMLElement | null} */ (globalThis.frameElement);
  if (frame && document.body.classList.contains("sl-framed")) await settleIn(frame);
  const plotly = document.getElementById("plotly")?.textContent;
  if (plotly) document.head.append(Object.assign(document.createElement("script"), { textContent: new TextDecoder().decode(await inflated(plotly)) }));
  for (const root of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("[data-record]"))) {
    show(root, await inflated(root.dataset.record));
  }
}
