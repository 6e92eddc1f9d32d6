// One run on screen: its map or surface, its camera, and the sentence for the current move.

import { coordinateName } from "../charts/axes.js";
import { el, setText, swatch } from "../common/dom.js";
import { GROUP_FORMS } from "../landscape/draw_scene.js";
import { bandColours } from "../landscape/ground.js";
import { LandscapeMap } from "../landscape/map.js";
import { Narration } from "../moves/narration.js";
import { Profile } from "../landscape/profile.js";
import { Reel } from "./reel.js";
import { RELIEF_BANDS } from "../landscape/relief.js";
import { number } from "../moves/sentence.js";
import { Surface } from "../landscape/surface.js";
import { themeKey } from "../common/theme.js";
import { costAt, UNDEFINED } from "../landscape/tiles.js";

const SHORTEST_SHOT_MS = 700;
const LEAST_MAGNIFIED = 4;
const MOST_FIXED_NAMED = 3;
const DEEPEST_FOLLOWED = 1e7; // past this, axis labels run out of digits, and the magnifier takes over

const widthOf = (window) => window[1] - window[0];

export function legendFor(film, agents = true, movable = false) {
  const item = (colour, form, text) => el("span", {}, swatch(colour, form), text);
  const named = film.groupNames.length ? film.groupNames : [film.ranked ? `${film.agent}, by rank` : film.agent];
  const forms = film.groupNames.length ? GROUP_FORMS : ["circle"];
  return el(
    ".sl-legend",
    {},
    ...(agents ? named.map((name, group) => item(film.colour, forms[group], name)) : []),
    film.links ? item("#7d8696", "solid", "neighbours") : null,
    item("#e6b800", "star", "best so far"),
    film.optima.length ? item("currentColor", "diamond-open", movable ? "optimum: drag it" : "optimum") : null,
    film.constrained ? item("currentColor", "hatched", film.dim > 2 ? "forbidden in slice" : "forbidden") : null,
    film.hasEquality ? item("var(--equality)", "solid", "equality holds") : null,
    film.constrained ? item(agents ? film.colour : "currentColor", "circle-open", "infeasible") : null,
    film.leavesCandidates ? item("#0a84c6", "speck", "tried") : null,
    agents && film.tabuRadius !== null ? item("#d4553a", "square-open", "tabu") : null,
    agents && film.ranked ? item(film.colour, "area", "where ants sample") : null,
    agents && film.hasGaussian ? item(film.colour, "area", film.dim > 1 ? "Gaussian, at 1 and 2 deviations" : "Gaussian") : null,
  );
}

export class Panel {
  constructor(film, compact, onDrawn, onZoom, loader) {
    Object.assign(this, { film, compact, loader, reel: new Reel(film), shot: 0, shotAt: 0, showing: {} });
    this.map = new LandscapeMap(this.reel, compact, onDrawn, onZoom);
    this.zoomNote = el("span.sl-zoom");
    this.wholeBox = el("button", { type: "button", hidden: true, onclick: () => onZoom(null) }, "Whole box");
    this.zoomBar = el(".sl-zoom-bar", {}, this.zoomNote, this.wholeBox);
    this.stage = el(".sl-stage", {}, this.map.node);
    this.key = el("span.sl-key");
    this.profile = film.dim > 2 && !compact ? new Profile(film) : null;
    this.narration = new Narration(compact);
    const [across, up] = film.axes.map(coordinateName);
    const slice = `Slice along ${across} and ${up} through the run's best point; agents are projected onto it.`;
    const fixed = film.fixed.slice(0, MOST_FIXED_NAMED).map(([axis, value]) => `${coordinateName(axis)} = ${number(value, 6)}`);
    const more = film.fixed.length - fixed.length;
    const notes = [film.dim > 2 && slice, fixed.length && `Fixed: ${fixed.join(", ")}${more ? ` and ${more} more` : ""}.`].filter(Boolean);
    this.sliceNote = notes.length ? el(".sl-hint", {}, notes.join(" ")) : null;
  }

  /** Another run of the same algorithm on the same function. */
  load(film) {
    const reel = new Reel(film);
    for (const part of [this, this.map, this.surface, this.profile]) if (part) Object.assign(part, { film, reel });
    this.shot = Math.min(this.shot, film.windows.length - 1);
  }

  picture(solid) {
    if (solid && !this.surface) {
      this.surface = new Surface(this.reel);
      this.stage.prepend(this.surface.node);
    }
    this.map.node.hidden = solid;
    if (this.surface) this.surface.node.hidden = !solid;
    return solid ? this.surface : this.map;
  }

  /** The best tile for a window. A finer one is sent for. */
  tileFor(window) {
    const { tiles } = this.film;
    if (window === tiles[0].window) return tiles[0];
    this.loader.sharpen(window);
    const covers = ({ window: [left, right, bottom, top] }) => left <= window[0] && right >= window[1] && bottom <= window[2] && top >= window[3];
    const finest = tiles.filter(covers).sort((one, other) => widthOf(one.window) - widthOf(other.window));
    return tiles.findLast((tile) => tile.asked?.every((edge, index) => edge === window[index])) ?? finest[0] ?? tiles[0];
  }

  /** The window to show: the user's zoom, else the camera's shot, else the whole box. And the magnifier's, if one is needed. */
  framing(state, { follow, magnify, solid, zoom, gliding }) {
    const { tiles, windows, shots } = this.film;
    const wanted = shots[state.index];
    if (wanted !== this.shot && (!gliding || performance.now() > this.shotAt + SHORTEST_SHOT_MS)) {
      [this.shot, this.shotAt] = [wanted, performance.now()];
    }
    const [box, shot] = [tiles[0].window, windows[this.shot]];
    if (zoom || !this.shot) return [zoom ?? box, null];
    const excess = widthOf(box) / DEEPEST_FOLLOWED / widthOf(shot);
    const followed = excess > 1 ? shot.map((edge, index) => edge + ((edge - shot[index ^ 1]) * (excess - 1)) / 2) : shot;
    const window = follow ? followed : box;
    return [window, magnify && !solid && widthOf(window) >= LEAST_MAGNIFIED * widthOf(shot) ? shot : null];
  }

  /** What the map's colours stand for. */
  showKey(tile, colours) {
    if (tile.values) return;
    this.key.hidden = tile.heights.every((height) => height === UNDEFINED);
    const value = (height) => number(this.film.sign * costAt(tile, height), Math.abs(tile.low) > 100 * Math.abs(tile.knee) ? 6 : 2);
    const bands = colours.map((colour) => el("i", { style: `background: rgb(${colour})` }));
    this.key.replaceChildren(tile.averaged ? "local mean of f: " : "f: ", value(0), el("span", {}, ...bands), value(1));
    this.key.title = `The middle colour is ${value(0.5)}.${tile.averaged ? " Ripples too fine to draw are averaged. Zoom in to see them." : ""}`;
  }

  draw(position, theme, options) {
    const { film } = this;
    const state = (this.state = this.reel.state(position));
    const picture = this.picture(options.solid);
    const [window, magnified] = this.framing(state, options);
    const tile = this.tileFor(window);
    const showing = { picture, tile, window: String(window), theme: themeKey(theme) };
    if (Object.keys(showing).some((key) => showing[key] !== this.showing[key])) {
      this.showing = showing;
      picture.show(tile, window, theme);
      this.showKey(tile, options.solid ? RELIEF_BANDS : bandColours(theme));
      const factor = widthOf(film.tiles[0].window) / widthOf(window);
      setText(this.zoomNote, factor > 1.05 ? `zoom ×${number(factor, 2)}` : "");
    }
    this.wholeBox.hidden = !options.zoom;
    picture.draw(state, theme, { ...options, closeUp: magnified && { window: magnified, tile: this.tileFor(magnified) } });
    this.profile?.draw(state, theme);
    if (!(options.explaining && state.waiting && this.loader.busy)) this.narration.draw(state, film, theme, options);
  }

  destroy() {
    this.map.destroy();
    this.surface?.destroy();
  }
}
