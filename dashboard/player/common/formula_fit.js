// A formula breaks only between its brackets, so one with a bracket too long for its line is set smaller.

const SMALLEST = 0.5; // below this nobody could read it, and it scrolls instead
const displays = document.getElementsByClassName("katex-display");
const watched = new WeakSet();

/** @param {Element} display */
const piecesOf = (display) => [...display.querySelectorAll(".katex-html > *")];
const formulas = () => [...displays].filter((display) => display.closest(".st-key-formula"));

function fit() {
  for (const display of formulas()) {
    const { style } = /** @type {HTMLElement} */ (display);
    const scale = +style.getPropertyValue("--fit") || 1;
    const widest = Math.max(...piecesOf(display).map((piece) => piece.getBoundingClientRect().width)) / scale;
    const wanted = Math.max(SMALLEST, Math.min(1, (0.97 * display.clientWidth) / widest));
    if (widest > 0 && Math.abs(wanted - scale) > 0.015) style.setProperty("--fit", String(wanted));
  }
}

const sizes = new ResizeObserver((entries) => {
  for (const { target } of entries) if (!target.isConnected) sizes.unobserve(target);
  requestAnimationFrame(fit);
});

function watch() {
  for (const node of formulas().flatMap((display) => [display, ...piecesOf(display)])) {
    if (!watched.has(node)) sizes.observe(node);
    watched.add(node);
  }
}

export function keepFormulasFitted() {
  new MutationObserver(watch).observe(document.body, { childList: true, subtree: true });
  watch();
}
