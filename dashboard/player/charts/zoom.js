// What the mouse does to a plot. A drag zooms into a box; along an axis, or with Shift, it pans. A double click resets.

import { boxAround, overlap } from "./axes.js";
import { el } from "../common/dom.js";

/** @typedef {import("./plot.js").Plot} Plot */

const DRAG_PIXELS = 8;
const SMALLEST_BOX = 20;
const DOUBLE_CLICK_MS = 300;

/** @param {number} value @param {number} size */
const within = (value, size) => Math.max(0, Math.min(value, size));

/** The left, right, bottom and top of a dragged box, in pixels from the axes' top left. A thin box zooms one axis. @param {Plot} plot @param {number[]} from @param {number[]} to */
function boxBetween({ layout, current }, [x0, y0], [x1, y1]) {
  const { width = 0, height = 0 } = current ?? {};
  let [across, down] = [within(x1, width) - x0, within(y1, height) - y0];
  const [wide, tall] = [Math.abs(across), layout.yaxis.fixedrange ? 0 : Math.abs(down)];
  if (Math.max(wide, tall) <= SMALLEST_BOX) return null;
  if (layout.yaxis.scaleanchor) {
    const share = Math.max(wide / width, tall / height);
    [across, down] = [(Math.sign(across) || 1) * share * width, (Math.sign(down) || 1) * share * height];
  } else if (tall < Math.min(0.6 * wide, SMALLEST_BOX)) [y0, down] = [0, height];
  else if (wide < Math.min(0.6 * tall, SMALLEST_BOX)) [x0, across] = [0, width];
  const [left, top] = [within(Math.min(x0, x0 + across), width - Math.abs(across)), within(Math.min(y0, y0 + down), height - Math.abs(down))];
  return [left, left + Math.abs(across), top + Math.abs(down), top];
}

/** @param {Plot} plot @param {PointerEvent} down @param {boolean} isSecond whether it ends a double click */
function follow(plot, down, isSecond) {
  const axes = plot.axes();
  if (!axes) return;
  const { left, top, width, height, window: [x0, x1, y0, y1] } = axes;
  const corner = plot.node.getBoundingClientRect();
  /** @param {PointerEvent} event */
  const placeOf = (event) => [event.clientX - corner.left - left, event.clientY - corner.top - top];
  /** @param {number[]} box */
  const windowOf = (box) => box.map((pixel, side) => (side < 2 ? x0 + (pixel / width) * (x1 - x0) : y1 - (pixel / height) * (y1 - y0)));
  const from = placeOf(down);
  const pans = down.shiftKey || !overlap({ left: 0, top: 0, width, height }, boxAround(from, 0));
  const free = [from[0] >= 0, from[1] <= height && !plot.layout.yaxis.fixedrange]; // a drag along one axis leaves the other
  const [outline, dragging] = [el(".sl-zoom-box"), new AbortController()];
  /** @type {number[] | null} */
  let box = null;
  let moved = false;
  addEventListener("pointermove", (event) => {
    const to = placeOf(event);
    moved ||= Math.hypot(to[0] - from[0], to[1] - from[1]) >= DRAG_PIXELS;
    if (!moved || !free.includes(true) || event.pointerType === "touch") return; // a swipe scrolls the page
    const [across, up] = free.map((is, axis) => (is ? from[axis] - to[axis] : 0));
    box = pans ? [across, across + width, up + height, up] : boxBetween(plot, from, to);
    if (!box) return outline.remove();
    if (pans) return plot.setWindow(windowOf(box));
    outline.style.cssText = `inset: ${box[3]}px ${width - box[1]}px ${height - box[2]}px ${box[0]}px`;
    plot.area.append(outline);
  }, { signal: dragging.signal });
  /** @param {PointerEvent} event */
  function end(event) {
    dragging.abort();
    outline.remove();
    if (box) plot.zoomTo(windowOf(box));
    else if (isSecond && !moved && event.type === "pointerup") plot.zoomTo(null);
  }
  addEventListener("pointerup", end, { signal: dragging.signal });
  addEventListener("pointercancel", end, { signal: dragging.signal });
}

/** @param {Plot} plot */
export function watchMouse(plot) {
  let lastPress = -Infinity;
  plot.area.onpointerdown = plot.graph.onpointerdown = (/** @type {PointerEvent} */ down) => {
    if (down.button || !down.isPrimary) return;
    follow(plot, down, down.timeStamp - lastPress < DOUBLE_CLICK_MS);
    lastPress = down.timeStamp;
  };
}
