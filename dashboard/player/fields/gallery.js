// A field that opens on a sheet of cards in groups, with a search. Its list is fetched once. See live/gallery.py.

import { el, setText } from "../common/dom.js";
import { letGo } from "../server/drag.js";
import { ask } from "../server/requests.js";

/** @typedef {import("../server/requests.js").Message} Message */

const MOST_NAMED = 5;
const STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** Groups of cards, by what they are of. @type {Record<string, Message[] | undefined>} */
const catalogues = {};

/** Without dashes, so that "cmaes" finds CMA-ES. @param {string} text */
const wordsOf = (text) => text.toLowerCase().replace(/[-–]/g, "").split(/\s+/).filter(Boolean);

/** A kind of gallery supplies `emblems` and `sections`. */
export class Gallery {
  /** @param {HTMLElement} root @param {string} plural @param {string} one such as "a function" */
  constructor(root, plural, one) {
    this.plural = plural;
    this.one = one;
    /** @type {Message} */
    this.record = {};
    /** @type {string[]} */
    this.chosen = [];
    this.opener = el("button.sl-opener", { type: "button", "aria-haspopup": "dialog", onclick: () => this.open() });
    this.search = el("input", { type: "search", placeholder: "Search", "aria-label": `Search the ${plural}`, oninput: () => this.draw() });
    this.heading = el("strong");
    this.list = el(".sl-gallery-list");
    this.about = el("p.sl-gallery-about", { role: "status" });
    this.done = el("button", { type: "button", onclick: () => this.dialog.close() });
    const sheet = el(".sl-gallery-sheet", {}, el("header", {}, this.heading, this.search, this.done), this.list, this.about);
    this.dialog = el("dialog.sl-gallery", { onclose: () => this.commit() }, sheet);
    this.dialog.onmousedown = (/** @type {Event} */ event) => event.target === this.dialog && this.dialog.close();
    this.dialog.onkeydown = (/** @type {KeyboardEvent} */ event) => this.press(event);
    this.node = el(`.sl-root.sl-chooser.sl-${plural}`, {}, this.opener, this.dialog);
    root.append(this.node);
  }

  get catalogue() {
    return catalogues[this.plural] ?? [];
  }

  /** What stands for the choice while the gallery is closed. @returns {HTMLElement[]} */
  emblems() {
    return [];
  }

  /** @param {boolean} _searching @returns {HTMLElement[]} */
  sections(_searching) {
    return [];
  }

  /** @param {Message} record */
  update(record) {
    const { label, chosen, titles, several, compact } = (this.record = record);
    if (!this.dialog.open) this.chosen = chosen;
    const brief = titles.length > MOST_NAMED ? `${titles.slice(0, 2).join(", ")} and ${titles.length - 2} more` : titles.join(", ");
    this.opener.replaceChildren(...this.emblems(), el("span", {}, !compact && el("small", {}, label), el("b", {}, brief)));
    this.opener.classList.toggle("sl-compact", Boolean(compact));
    this.opener.ariaLabel = `${label}: ${titles.join(", ")}`;
    this.dialog.ariaLabel = label;
    setText(this.heading, `Choose ${several ? `the ${this.plural}` : this.one}`);
    setText(this.done, several ? "Done" : "Close");
  }

  async open() {
    this.search.value = "";
    this.dialog.showModal();
    catalogues[this.plural] ??= (await ask({ want: this.plural }, () => setText(this.about, "Waiting for the server."))).groups;
    if (!this.catalogue.length) return setText(this.about, "The server does not answer. Close this, and try again.");
    this.begin();
    if (!this.search.value) this.cards.find((card) => card.ariaPressed === "true")?.focus();
  }

  begin() {
    this.draw();
  }

  /** Whether the text has every word of the search. @param {string} text */
  matches(text) {
    const held = wordsOf(text).join(" ");
    return wordsOf(this.search.value).every((word) => held.includes(word));
  }

  draw() {
    const sought = wordsOf(this.search.value).join(" ");
    this.list.replaceChildren(...this.sections(sought !== ""));
    setText(this.about, this.cards.length ? "" : `None of the ${this.plural} matches.`);
    this.mark();
    // "ga" means GA rather than GABC, and "ant" an ant colony rather than a quantum swarm.
    const title = (/** @type {HTMLElement} */ card) => ` ${wordsOf(card.ariaLabel ?? "").join(" ")} `;
    const named = this.cards.find((card) => wordsOf(card.value)[0] === sought);
    const [whole, begun] = [` ${sought} `, ` ${sought}`].map((part) => this.cards.find((card) => title(card).includes(part)));
    if (sought) (named ?? whole ?? begun ?? this.cards[0])?.classList.add("sl-likeliest");
  }

  /** @param {Message} entry @param {...(HTMLElement | false)} face */
  card({ key, title, about }, ...face) {
    return el("button.sl-card", { type: "button", value: key, "aria-label": title, "aria-description": about, onclick: () => this.choose(key) }, ...face);
  }

  /** @returns {HTMLButtonElement[]} */
  get cards() {
    return [...this.list.querySelectorAll(".sl-card")];
  }

  /** @param {string[]} keys */
  hasAll(keys) {
    return keys.every((key) => this.chosen.includes(key));
  }

  mark() {
    for (const button of this.dialog.querySelectorAll(".sl-card, .sl-set")) button.ariaPressed = String(this.hasAll(button.value.split(",")));
    if (!this.chosen.length) setText(this.about, `Choose at least one, or the ${this.plural} stay as they were.`);
  }

  /** @param {string} key */
  choose(key) {
    const others = this.record.several ? this.chosen.filter((each) => each !== key) : [];
    this.chosen = this.record.several && this.chosen.includes(key) ? others : [...others, key];
    if (this.record.several && !others.length) setText(this.about, "");
    this.mark();
    if (!this.record.several) this.dialog.close();
  }

  /** The choice as the link has it. */
  inWords() {
    return String(this.chosen);
  }

  commit() {
    if (!this.chosen.length) this.chosen = this.record.chosen;
    if (String(this.chosen) === String(this.record.chosen)) return;
    this.record = { ...this.record, chosen: this.chosen }; // so that it can be changed back before the page has caught up
    letGo({ [this.record.field]: this.inWords() });
  }

  /** The nearest card in a direction. From the end of a row it is the next in order. @param {HTMLButtonElement} here @param {number[]} step */
  neighbour(here, [across, down]) {
    const [cards, from] = [this.cards, here.getBoundingClientRect()];
    const reach = cards.flatMap((card) => {
      const to = card.getBoundingClientRect();
      const [right, left, below, above] = [to.left - from.right, from.left - to.right, to.top - from.bottom, from.top - to.bottom];
      const ahead = across ? (across > 0 ? right : left) : down > 0 ? below : above;
      const distance = across ? ahead + Math.abs(below - above) / 2 : ahead + Math.abs(right - left) / 4;
      return ahead < -1 || (across && Math.max(below, above) > 0) ? [] : [{ card, distance }];
    });
    return reach.sort((one, other) => one.distance - other.distance)[0]?.card ?? cards[cards.indexOf(here) + across];
  }

  /** Arrows move between the cards, letters go to the search, and Enter there takes the marked match. @param {KeyboardEvent} event */
  press(event) {
    event.stopPropagation(); // the player has keys too
    const cards = this.cards;
    const step = STEPS[/** @type {keyof STEPS} */ (event.key)];
    const here = cards.find((card) => card === event.target);
    if (event.target === this.search && ["Enter", "ArrowDown"].includes(event.key)) {
      event.preventDefault();
      (this.list.querySelector(".sl-likeliest") ?? cards[0])?.[step ? "focus" : "click"]();
      if (!step && this.dialog.open) this.search.select(); // the next name replaces this one
    } else if (here && step) {
      event.preventDefault();
      this.neighbour(here, step)?.focus();
    } else if (/^\S$/.test(event.key) && !event.ctrlKey && !event.metaKey) this.search.focus();
  }

  destroy() {
    this.node.remove();
  }
}
