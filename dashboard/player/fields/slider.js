// A parameter's slider, which acts while it is held, over a curve of how the result responds to it.

import { connection, isOnline } from "../server/connection.js";
import { el, setText } from "../common/dom.js";
import { atRest, drag, hold, letGo } from "../server/drag.js";
import { ask, oneAtATime, pause } from "../server/requests.js";
import { plain, rich } from "../common/rich.js";
import { number } from "../moves/sentence.js";

/** @typedef {import("../server/requests.js").Message} Message */

const STEPS_IN_A_DECADE = 10;
const QUIET_MS = 300; // before the curves are asked for, so that they never compete with the picture
const LONGEST_WAIT_MS = 4800; // a class that kept asking would itself keep the server busy
const LEAST_DECADES = 2; // so that noise does not look like a hill

/** Sliders in view whose curve may be out of date. @type {Set<Slider>} */
const stale = new Set();

const drawCurves = oneAtATime(async () => {
  await pause(QUIET_MS);
  let wait = 0;
  while (stale.size && atRest()) {
    const [slider] = stale;
    const { record } = slider;
    const answer = await ask({ want: "response", field: record.field });
    wait = answer.busy ? Math.min(2 * wait || QUIET_MS, LONGEST_WAIT_MS) : 0;
    if (answer.working) await pause(wait);
    else if (slider.record === record) {
      stale.delete(slider);
      slider.draw(answer);
    }
  }
});

// Streamlit's own widgets are disabled without a connection, and so are these.
connection.addEventListener("change", () => Slider.all.forEach((slider) => (slider.node.inert = !isOnline())));

/** @param {string} tag @param {Record<string, string>} attributes */
function svg(tag, attributes) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return node;
}

export class Slider {
  /** @type {Set<Slider>} */
  static all = new Set();

  /** The run has changed, and with it every curve. */
  static refreshAll() {
    for (const slider of Slider.all) slider.refresh();
  }

  /** @param {HTMLElement} root */
  constructor(root) {
    /** @type {Message} */
    this.record = {};
    this.keyDown = this.inView = false;
    this.name = el("span.sl-slider-name");
    this.readout = el("input.sl-readout", { type: "text", inputMode: "decimal", onchange: () => letGo({ [this.record.field]: this.readout.value }) });
    this.range = el("input", { type: "range", oninput: () => this.moved(), onchange: () => this.keyDown || letGo() });
    this.range.onkeydown = () => (this.keyDown = true);
    for (const event of ["keyup", "pointerup", "touchend", "blur"]) this.range.addEventListener(event, () => this.released());
    this.curve = svg("svg", { viewBox: "0 0 100 100", preserveAspectRatio: "none", role: "img" });
    this.top = el("span");
    this.bottom = el("span");
    this.note = el("span.sl-slider-note", { role: "status" });
    this.usual = el("span.sl-default", { title: "The default" });
    const plot = el(".sl-response", {}, this.curve, this.usual, this.note);
    const track = el(".sl-slider-track", {}, plot, this.range, el(".sl-response-ends", {}, this.top, this.bottom));
    this.node = el(".sl-root.sl-slider", {}, el(".sl-slider-head", {}, this.name, this.readout), track);
    this.sight = new IntersectionObserver((entries) => {
      this.inView = entries[entries.length - 1].isIntersecting;
      this.refresh();
    });
    this.sight.observe(this.node);
    Slider.all.add(this);
    root.append(this.node);
  }

  /** A value's place on the range input. @param {number} value */
  placeOf(value) {
    return this.record.log ? STEPS_IN_A_DECADE * Math.log10(Math.max(value, this.record.low)) : value;
  }

  /** From 0 to 100 along the slider. @param {number} value */
  percent(value) {
    const [low, high] = [this.placeOf(this.record.low), this.placeOf(this.record.high)];
    return (100 * (this.placeOf(value) - low)) / (high - low);
  }

  /** @param {Message} record */
  update(record) {
    const { field, label, help, low, high, step, log } = record;
    if (["label", "low", "high", "default"].some((name) => record[name] !== this.record[name])) this.draw({});
    this.record = record;
    this.name.replaceChildren(...rich(label));
    this.name.title = plain(help);
    this.node.dataset.field = field;
    Object.assign(this.range, { min: this.placeOf(low), max: this.placeOf(high), step: log ? 1 : step, ariaLabel: plain(label) });
    this.readout.ariaLabel = `${plain(label)}, typed`;
    const text = drag.changes[field] ?? record.value;
    this.range.value = this.placeOf(+text);
    this.say(text);
    this.usual.style.left = `${this.percent(record.default)}%`;
    this.usual.hidden = record.default < low || record.default > high;
    this.refresh();
  }

  /** @param {string} text */
  say(text) {
    this.readout.value = this.range.ariaValueText = text.length > 8 ? String(+(+text).toPrecision(6)) : text;
  }

  moved() {
    const { field, low, high, log } = this.record;
    const place = +this.range.value;
    const text = String(log ? Math.max(low, Math.min(+(10 ** (place / STEPS_IN_A_DECADE)).toPrecision(2), high)) : place);
    this.say(text);
    hold({ [field]: text }, (note) => setText(this.note, note));
  }

  released() {
    this.keyDown = false;
    letGo();
  }

  refresh() {
    if (!this.inView || !this.record.field) return void stale.delete(this);
    this.node.dataset.curve = "stale";
    stale.add(this);
    drawCurves();
  }

  /** @param {Message} response */
  draw({ levels = [], lower = [], median = [], upper = [], log, floor, meaning = "", note = "" }) {
    const shown = [...levels.keys()].filter((index) => Number.isFinite(lower[index] + upper[index]));
    let [low, high] = [Math.min(...shown.map((index) => lower[index])), Math.max(...shown.map((index) => upper[index]))];
    if (log) [low, high] = [Math.floor(low), Math.max(Math.ceil(high), Math.floor(low) + LEAST_DECADES)];
    /** @param {number[]} heights */
    const points = (heights) => shown.map((index) => `${this.percent(levels[index])},${50 + (100 * ((high + low) / 2 - heights[index])) / (high - low || 1)}`);
    this.curve.replaceChildren(svg("polygon", { points: [...points(lower), ...points(upper).reverse()].join(" ") }), svg("polyline", { points: points(median).join(" ") }));
    /** @param {number} height */
    const words = (height) => (!shown.length ? "" : height === floor ? "0" : number(log ? 10 ** height : height, 2));
    setText(this.top, words(high));
    setText(this.bottom, words(low));
    setText(this.note, note);
    this.curve.ariaLabel = this.range.title = meaning;
    this.node.dataset.curve = shown.length ? "drawn" : "none";
  }

  destroy() {
    if (drag.held && this.node.contains(document.activeElement)) letGo();
    Slider.all.delete(this);
    stale.delete(this);
    this.sight.disconnect();
    this.node.remove();
  }
}
