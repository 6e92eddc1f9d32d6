// One run on its landscape: the map or the surface, and the camera that chooses their window.

import { el, setText } from "../common/dom.js";
import { themeKey } from "../common/theme.js";
import { number } from "../moves/sentence.js";
import { Panel } from "../playback/panel.js";
import { atRest } from "../server/drag.js";
import { LandscapeMap } from "./map.js";
import { Profile } from "./profile.js";
import { RELIEF_BANDS } from "./relief.js";
import { Surface } from "./surface.js";
import { bandColours } from "./terrain.js";
import { costAt, UNDEFINED } from "./tiles.js";

const SHORTEST_SHOT_MS = 700;
const LEAST_MAGNIFIED = 4;
const MOST_TILES = 40;
const DEEPEST_FOLLOWED = 1e7; // past this, axis labels run out of digits, and the magnifier takes over

const widthOf = (/** @type {number[]} */ window) => window[1] - window[0];

/** @param {Message} recording @param {Message} tile */
function addTile({ tiles }, tile) {
  if (tiles.push(tile) > MOST_TILES) tiles.splice(1, 1);
}

export class LandscapePanel extends Panel {
  /** @param {Message} recording @param {any} player @param {boolean} compact */
  constructor(recording, player, compact) {
    super(recording, player, compact);
    this.shot = this.shotAt = 0;
    /** The view, tile, window and theme of the last `show`. @type {Message} */
    this.shown = {};
    /** @type {any} */
    this.map = new LandscapeMap(recording, compact, () => player.requestFrame(), this.zoomTo.bind(this));
    /** It is made when first wanted. @type {any} */
    this.surface = null;
    this.profile = recording.dim > 2 && !compact ? new Profile(recording) : null;
    this.zoomNote = el("span.sl-zoom");
    this.wholeBox = el("button", { type: "button", hidden: true, onclick: () => this.zoomTo(null) }, "Whole box");
    this.key = el("span.sl-key");
    this.status.append(this.zoomNote, this.wholeBox);
    this.node.append(this.map.node);
  }

  /** @override @param {Message} recording */
  load(recording) {
    super.load(recording);
    for (const part of [this.map, this.surface, this.profile]) if (part) part.film = recording;
    this.shot = Math.min(this.shot, recording.windows.length - 1);
  }

  /** Zooms every lane. @param {number[] | null} window null for the whole box */
  zoomTo(window) {
    this.player.set({ follow: false, zoom: window });
  }

  /** The surface or the map. The other is hidden. @param {boolean} solid */
  view(solid) {
    if (solid && !this.surface) this.node.prepend((this.surface = new Surface(this.recording)).node);
    this.map.node.hidden = solid;
    if (this.surface) this.surface.node.hidden = !solid;
    return solid ? this.surface : this.map;
  }

  /** The best tile for a window. A finer one is requested, for every lane. @param {number[]} window */
  tileFor(window) {
    const tiles = /** @type {Message[]} */ (this.recording.tiles);
    if (window === tiles[0].window) return tiles[0];
    const isExact = (/** @type {Message} */ tile) => String(tile.asked ?? tile.window) === String(window);
    if (atRest() && !tiles.some(isExact)) this.player.loader.askPicture({ window }, addTile);
    const covering = tiles.filter(({ window: [left, right, bottom, top] }) => left <= window[0] && right >= window[1] && bottom <= window[2] && top >= window[3]);
    const [finest] = covering.sort((one, other) => widthOf(one.window) - widthOf(other.window));
    return tiles.findLast((tile) => tile.asked && isExact(tile)) ?? finest ?? tiles[0];
  }

  /** The window to show: the user's zoom, else the camera's shot, else the whole box. And the magnifier's, if one is needed. @param {Message} options */
  framing({ follow, magnify, solid, zoom, gliding }) {
    const { tiles, windows, shots } = this.recording;
    const wanted = shots[this.state.index];
    if (wanted !== this.shot && (!gliding || performance.now() > this.shotAt + SHORTEST_SHOT_MS)) {
      [this.shot, this.shotAt] = [wanted, performance.now()];
    }
    const [box, shot] = [tiles[0].window, windows[this.shot]];
    if (zoom || !this.shot) return [zoom ?? box, null];
    const excess = widthOf(box) / DEEPEST_FOLLOWED / widthOf(shot);
    const followed = excess > 1 ? shot.map((/** @type {number} */ edge, /** @type {number} */ index) => edge + ((edge - shot[index ^ 1]) * (excess - 1)) / 2) : shot;
    const window = follow ? followed : box;
    return [window, magnify && !solid && widthOf(window) >= LEAST_MAGNIFIED * widthOf(shot) ? shot : null];
  }

  /** Says what the colours stand for. @param {Message} tile @param {number[][]} colours */
  showKey(tile, colours) {
    if (tile.values) return;
    this.key.hidden = tile.heights.every((/** @type {number} */ height) => height === UNDEFINED);
    const value = (/** @type {number} */ height) => number(this.recording.sign * costAt(tile, height), Math.abs(tile.low) > 100 * Math.abs(tile.knee) ? 6 : 2);
    const bands = colours.map((colour) => el("i", { style: `background: rgb(${colour})` }));
    this.key.replaceChildren(tile.averaged ? "local mean of f: " : "f: ", value(0), el("span", {}, ...bands), value(1));
    this.key.title = `The middle colour is ${value(0.5)}.${tile.averaged ? " Ripples too fine to draw are averaged. Zoom in to see them." : ""}`;
  }

  /** @override @param {Message} theme @param {Message} options */
  show(theme, options) {
    const [window, magnified] = this.framing(options);
    const [view, tile] = [this.view(options.solid), this.tileFor(window)];
    this.closeUp = magnified && { window: magnified, tile: this.tileFor(magnified) };
    this.wholeBox.hidden = !options.zoom;
    const wanted = { view, tile, window: String(window), theme: themeKey(theme) };
    if (Object.entries(wanted).every(([name, value]) => value === this.shown[name])) return;
    this.shown = wanted;
    view.show(tile, window, theme);
    this.showKey(tile, options.solid ? RELIEF_BANDS : bandColours(theme));
    const factor = widthOf(this.recording.tiles[0].window) / widthOf(window);
    setText(this.zoomNote, factor > 1.05 ? `zoom ×${number(factor, 2)}` : "");
  }

  /** @override @param {Message} theme @param {Message} options */
  draw(theme, options) {
    this.shown.view.draw(this.state, theme, { ...options, closeUp: this.closeUp });
    this.profile?.draw(this.state, theme);
  }

  /** @override */
  destroy() {
    this.map.destroy();
    this.surface?.destroy();
  }
}
