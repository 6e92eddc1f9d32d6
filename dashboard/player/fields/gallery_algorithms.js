// Algorithms, chosen from one sheet: the common ones in a row, and below them every family whole.

import { el } from "../common/dom.js";
import { Gallery } from "./gallery.js";

/** @typedef {import("../server/requests.js").Message} Message */

const MOST_SPOTS = 3;

/** @param {string} colour */
const spot = (colour) => el("i.sl-spot", { style: `--colour: ${colour}` });

/** @param {string} tag @param {string} name @param {HTMLElement[]} cards */
const section = (tag, name, cards) => el(tag, { role: "group", "aria-label": name }, el("header", {}, name), el("div", {}, ...cards));

export class AlgorithmGallery extends Gallery {
  /** @param {HTMLElement} root */
  constructor(root) {
    super(root, "algorithms", "an algorithm");
  }

  /** @override */
  emblems() {
    return this.record.colours.slice(0, MOST_SPOTS).map(spot);
  }

  /** A search leaves out the common row, which would show its matches twice. @override @param {boolean} searching */
  sections(searching) {
    const fits = (/** @type {Message} */ each) => each.space === this.record.space;
    const common = this.catalogue.flatMap((family) => family.algorithms).filter((each) => fits(each) && each.common && !searching);
    const row = common.map((each) => this.card(each, spot(each.colour), el("span", {}, each.short)));
    const families = this.catalogue.flatMap(({ name, algorithms }) => {
      const shown = algorithms.filter(fits).filter((/** @type {Message} */ { key, short, title }) => this.matches(`${key} ${short} ${title} ${name}`));
      const cards = shown.map((/** @type {Message} */ each) => this.card(each, spot(each.colour), el("span", {}, each.title), el("small", {}, each.about)));
      return cards.length ? [section("section", name, cards)] : [];
    });
    return [...(row.length ? [section("section.sl-common", "Common", row)] : []), el(".sl-families", {}, ...families)];
  }
}
