// Functions, chosen from pictures of their contours, with a tab for each suite. The pictures are fetched once.

import { el, setText } from "../common/dom.js";
import { Gallery } from "./gallery.js";
import { ask, oneAtATime, pause } from "../server/requests.js";
import { themeOf } from "../common/theme.js";

/** @typedef {import("../server/requests.js").Message} Message */

const QUIET_MS = 400; // before the chosen function's picture is asked for, so that the run comes first
const ASKED_AT_ONCE = 16;
const [FORBIDDEN, UNDEFINED] = [254, 255];
const BANDS = 7;

/** Grids of heights, by problem; null for one that has no picture. @type {Map<string, Uint8Array | null>} */
const grids = new Map();

/** @param {HTMLCanvasElement} canvas @param {Uint8Array} grid @param {Message} theme */
function paint(canvas, grid, theme) {
  const side = (canvas.width = canvas.height = Math.sqrt(grid.length));
  const stops = theme.landscape.map((/** @type {[number, string]} */ [, hex]) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16)));
  const colours = Array.from({ length: BANDS }, (_, band) => {
    const place = (band / (BANDS - 1)) * (stops.length - 1);
    const [from, to] = [stops[Math.floor(place)], stops[Math.ceil(place)]];
    return [...[0, 1, 2].map((channel) => from[channel] + (place % 1) * (to[channel] - from[channel])), 255];
  });
  colours.push(theme.dark ? [190, 124, 114, 255] : [186, 116, 104, 255]);
  const image = new ImageData(side, side);
  grid.forEach((height, at) => height === UNDEFINED || image.data.set(colours[Math.floor((BANDS * height) / FORBIDDEN)], 4 * at));
  canvas.getContext("2d")?.putImageData(image, 0, 0);
}

/** @param {Message[]} groups @returns {string[]} */
const keysOf = (groups) => groups.flatMap((group) => group.functions.map((/** @type {Message} */ each) => each.key));

/** @param {string} key */
const thumbnail = (key) => el("canvas.sl-thumbnail", { width: 1, height: 1, "data-function": key, "aria-hidden": "true" });

export class FunctionGallery extends Gallery {
  /** @param {HTMLElement} root */
  constructor(root) {
    super(root, "functions", "a function");
    this.family = "";
    this.tabs = el(".sl-gallery-tabs", { role: "tablist" });
    this.list.before(this.tabs);
    this.fetchPictures = oneAtATime(() => this.fetchLacking());
  }

  /** @override */
  emblems() {
    return this.record.chosen.slice(0, 3).map(thumbnail);
  }

  /** @override @param {Message} record */
  update(record) {
    super.update(record);
    if (this.paintKnown().length) pause(QUIET_MS).then(this.fetchPictures);
  }

  /** Paints the thumbnails on show, and returns the problems whose grids are still to come. */
  paintKnown() {
    if (!this.node.isConnected) return [];
    const [theme, lacking] = [themeOf(this.node), new Set()];
    for (const canvas of (this.dialog.open ? this.node : this.opener).querySelectorAll("canvas")) {
      const key = canvas.dataset.function;
      const problem = JSON.stringify(key === this.record.formula.function ? this.record.formula : { function: key });
      const [grid, look] = [grids.get(problem), `${theme.dark} ${problem}`];
      if (grid === undefined) lacking.add(problem);
      else if (grid && canvas.dataset.look !== look) {
        paint(canvas, grid, theme);
        canvas.dataset.look = look;
      }
    }
    return [...lacking];
  }

  async fetchLacking() {
    for (let lacking; (lacking = this.paintKnown().slice(0, ASKED_AT_ONCE)).length;) {
      const { thumbnails } = await ask({ want: "thumbnails", problems: lacking.map((text) => JSON.parse(text)) });
      if (!thumbnails?.length) return;
      for (const [place, grid] of thumbnails.entries()) grids.set(lacking[place], grid);
    }
  }

  /** @param {string} family */
  groupsOf(family) {
    return this.catalogue.filter((group) => group.family === family);
  }

  /** @override */
  begin() {
    this.family = (this.catalogue.find((group) => keysOf([group]).includes(this.chosen[0])) ?? this.catalogue[0]).family;
    this.draw();
  }

  /** The open tab's functions, or whatever matches the search on any tab. @override @param {boolean} searching */
  sections(searching) {
    return (searching ? this.catalogue : this.groupsOf(this.family)).flatMap((group) => {
      const shown = group.functions.filter((/** @type {Message} */ { key, title, about }) => this.matches(`${key} ${title} ${about} ${group.name} ${group.word}`));
      return shown.length ? [this.section(group, shown, searching)] : [];
    });
  }

  /** Only the pictures on show are fetched. @override */
  draw() {
    const searching = this.search.value.trim() !== "";
    const families = [...new Set(this.catalogue.map((group) => group.family))];
    const tab = (/** @type {string} */ family) => {
      const selected = String(!searching && family === this.family);
      return el("button", { type: "button", role: "tab", value: family, "aria-selected": selected, onclick: () => this.turnTo(family) }, family, el("small"));
    };
    const suite = this.groupsOf(this.family);
    const whole = this.record.several && !searching && suite[0]?.family_word;
    this.tabs.replaceChildren(...families.map(tab), ...(whole ? [this.setButton(suite, `All of ${this.family}`)] : []));
    super.draw();
    this.fetchPictures();
  }

  /** @param {string} family */
  turnTo(family) {
    [this.family, this.search.value] = [family, ""];
    this.draw();
    this.tabs.querySelector('[aria-selected="true"]').focus();
  }

  /** @param {Message} group @param {Message[]} shown @param {boolean} searching */
  section(group, shown, searching) {
    const ofSuite = "label" in shown[0];
    const name = searching && ofSuite ? `${group.family}: ${group.name}` : group.name;
    const all = this.record.several && group.word && shown.length > 1 && shown.length === group.functions.length;
    const head = el("header", {}, el("small", {}, name), ...(all ? [this.setButton([group], "Whole group", `Whole group: ${name}`)] : []));
    return el(ofSuite ? "section.sl-suite" : "section", { role: "group", "aria-label": name }, head, el("div", {}, ...shown.map((each) => this.pictureCard(each))));
  }

  /** @param {Message} entry */
  pictureCard(entry) {
    const tell = () => setText(this.about, `${entry.title}. ${entry.about}`);
    return Object.assign(this.card(entry, thumbnail(entry.key), el("span", {}, entry.label ?? entry.title)), { onfocus: tell, onpointerenter: tell });
  }

  /** @param {Message[]} groups @param {string} text */
  setButton(groups, text, label = text) {
    return el("button.sl-set", { type: "button", value: String(keysOf(groups)), "aria-label": label, onclick: () => this.chooseSet(groups) }, text);
  }

  /** @override */
  mark() {
    super.mark();
    if (!this.record.several) return;
    for (const tab of this.tabs.querySelectorAll('[role="tab"]')) {
      const count = keysOf(this.groupsOf(tab.value)).filter((key) => this.chosen.includes(key)).length;
      setText(tab.lastChild, count ? ` ${count} chosen` : "");
    }
  }

  /** A suite is studied by itself, so taking it, or a group of it, drops the other tabs' functions. @param {Message[]} groups */
  chooseSet(groups) {
    const keys = keysOf(groups);
    const suite = keysOf(this.groupsOf(groups[0].family));
    this.chosen = this.hasAll(keys) ? this.chosen.filter((key) => !keys.includes(key)) : suite.filter((key) => keys.includes(key) || this.chosen.includes(key));
    setText(this.about, "");
    this.mark();
  }

  /** The choice as the link has it, with one word for a whole suite or group. @override */
  inWords() {
    const wordFor = (/** @type {string} */ key) => {
      const group = this.catalogue.find((each) => keysOf([each]).includes(key));
      if (!group || !this.record.several) return key;
      if (group.family_word && this.hasAll(keysOf(this.groupsOf(group.family)))) return group.family_word;
      return group.word && this.hasAll(keysOf([group])) ? group.word : key;
    };
    return String([...new Set(this.chosen.map(wordFor))]);
  }
}
