// Tells the style sheet how much of the window lies above a player, so that the map can fill the rest.

import { drag } from "../server/drag.js";

/** Keeps `--sl-above` true. Returns the function that stops doing so. @param {HTMLElement} node */
export function watchHeight(node) {
  let request = 0;
  const measure = () => {
    if (drag.held || !node.isConnected) return;
    let above = node.getBoundingClientRect().top;
    for (let parent = node.parentElement; parent; parent = parent.parentElement) above += parent.scrollTop;
    node.style.setProperty("--sl-above", `${Math.ceil(above)}px`);
  };
  // A frame later, since resizing the page from its own observer is an error.
  const observer = new ResizeObserver(() => (request = requestAnimationFrame(measure)));
  observer.observe(node.closest("[data-testid=stMainBlockContainer]") ?? document.body);
  measure();
  return () => {
    observer.disconnect();
    cancelAnimationFrame(request);
  };
}
