// What the lanes of a landscape share: the view's controls and link, the legend, and the handles. See pictures.js.

import { coordinateName } from "../charts/axes.js";
import { checkbox, el, segments, swatch } from "../common/dom.js";
import { number } from "../moves/sentence.js";
import { windowAround } from "./draw_move.js";
import { GROUP_FORMS } from "./draw_scene.js";
import { OptimumHandle } from "./optimum.js";
import { StartHandle } from "./start.js";

const MOST_FIXED_NAMED = 3;

/** What the controls and the legend are built from. @param {Message[]} recordings */
const shapeOf = (recordings) => String(recordings.map((each) => [each.axes, each.windows[0], each.colour, each.optima.length, each.constrained, each.hasEquality, each.fixed, each.whole]));

/** @param {Message} recording @param {boolean} agents whether to list their marks @param {boolean} movable whether the optimum is */
function legendFor(recording, agents, movable) {
  /** @param {string} colour @param {string} form @param {string} text */
  const item = (colour, form, text) => el("span", {}, swatch(colour, form), text);
  const named = recording.groupNames.length ? recording.groupNames : [recording.ranked ? `${recording.agent}, by rank` : recording.agent];
  const forms = recording.groupNames.length ? GROUP_FORMS : ["circle"];
  return el(
    ".sl-legend",
    {},
    ...(agents ? named.map((/** @type {string} */ name, /** @type {number} */ group) => item(recording.colour, forms[group], name)) : []),
    recording.links ? item("#7d8696", "solid", "neighbours") : null,
    item("#e6b800", "star", "best so far"),
    recording.optima.length ? item("currentColor", "diamond-open", movable ? "optimum: drag it" : "optimum") : null,
    recording.constrained ? item("currentColor", "hatched", recording.dim > 2 ? "forbidden in slice" : "forbidden") : null,
    recording.hasEquality ? item("var(--equality)", "solid", "equality holds") : null,
    recording.constrained ? item(agents ? recording.colour : "currentColor", "circle-open", "infeasible") : null,
    recording.leavesCandidates ? item("#0a84c6", "speck", "tried") : null,
    agents && recording.tabuRadius !== null ? item("#d4553a", "square-open", "tabu") : null,
    agents && recording.ranked ? item(recording.colour, "area", "where ants sample") : null,
    agents && recording.hasGaussian ? item(recording.colour, "area", recording.dim > 1 ? "Gaussian, at 1 and 2 deviations" : "Gaussian") : null,
  );
}

/** Says which coordinates the map leaves out. @param {Message} recording */
function sliceNote({ axes, dim, fixed }) {
  const slice = `Slice along ${coordinateName(axes[0])} and ${coordinateName(axes[1])} through the run's best point; agents are projected onto it.`;
  const named = fixed.slice(0, MOST_FIXED_NAMED).map((/** @type {number[]} */ [axis, value]) => `${coordinateName(axis)} = ${number(value, 6)}`);
  const more = fixed.length - named.length;
  const notes = [dim > 2 && slice, named.length && `Fixed: ${named.join(", ")}${more ? ` and ${more} more` : ""}.`].filter(Boolean);
  return notes.length ? el(".sl-hint", {}, notes.join(" ")) : null;
}

export class LandscapeControls {
  /** @param {any} player @param {import("./panel.js").LandscapePanel[]} panels */
  constructor(player, panels) {
    const [{ settings, record }, [panel], recordings] = [player, panels, panels.map((each) => each.recording)];
    const [race, flat] = [panels.length > 1, panel.recording.dim === 1];
    Object.assign(settings, { trails: true, magnify: true, ...settings, zoom: null });
    settings.follow = Boolean(settings.follow || record.follow);
    settings.solid = !flat && Boolean(settings.solid || record.solid);
    this.player = player;
    this.panel = panel;
    this.shape = shapeOf(recordings);
    this.follow = checkbox("Follow the swarm", settings.follow, (/** @type {boolean} */ follow) => player.set({ follow, zoom: null }));
    this.closeIn = el("button.sl-link", { type: "button", onclick: () => this.zoomToMove() }, "Zoom to this move");
    const solid = segments("View", ["Map", "3-D"], settings.solid ? "3-D" : "Map", (/** @type {string} */ view) => player.set({ solid: view === "3-D" }));
    /** @param {string} label @param {string} name */
    const option = (label, name) => checkbox(label, settings[name], (/** @type {boolean} */ checked) => player.set({ [name]: checked }));
    const options = el(".sl-options", {}, this.follow, option("Magnify a small swarm", "magnify"), !flat && option("Trails", "trails"));
    const more = el("details.sl-more", {}, el("summary", {}, "View"), options);
    /** The press that last shut the menu, which is to do nothing else. @type {Event | null} */
    this.closedMenu = null;
    this.closeMenu = (/** @type {Event} */ event) => {
      if (more.open && !more.contains(event.target)) [more.open, this.closedMenu] = [false, event];
    };
    document.addEventListener("pointerdown", this.closeMenu, true);
    this.start = record.handles ? new StartHandle(panel) : null;
    this.handles = this.start ? [new OptimumHandle(panel), this.start] : [];
    panel.node.append(...this.handles.map((handle) => handle.node));
    this.node = el(".sl-bar.sl-views", {}, !flat && solid, more, this.start?.button, !flat && !race && this.closeIn);
    this.legend = legendFor(recordings.find((each) => each.links) ?? recordings[0], !race, Boolean(record.handles?.optimum));
    if (!race) this.legend.append(panel.key);
    this.note = sliceNote(panel.recording);
    this.panes = panel.profile ? { Coordinates: panel.profile.node } : {};
    this.keys = { z: () => (settings.zoom ? panel.zoomTo(null) : this.zoomToMove()) };
    this.keysHelp = "Z zooms to the move and back.";
  }

  /** @param {Message[]} recordings */
  suits(recordings) {
    const { record, settings } = this.player;
    return shapeOf(recordings) === this.shape && (settings.follow || !record.follow) && (settings.solid || !record.solid);
  }

  open() {
    const { zoom } = this.player.record;
    if (zoom) Object.assign(this.player.settings, { zoom, follow: false });
  }

  link() {
    const { zoom, follow, solid } = this.player.settings;
    return { zoom: zoom?.join(",") ?? (follow ? "swarm" : ""), surface: solid ? "1" : "" };
  }

  zoomToMove() {
    const { lead, position } = this.player;
    const { move } = lead.state(position);
    if (move && lead.dim > 1) this.panel.zoomTo(windowAround(move, lead.tiles[0].window));
  }

  /** @param {boolean} explaining */
  draw(explaining) {
    const { follow, solid } = this.player.settings;
    this.follow.input.checked = follow;
    for (const handle of this.handles) handle.draw();
    this.closeIn.hidden = !explaining || !this.panel.state.move || solid;
  }

  destroy() {
    for (const handle of this.handles) handle.destroy();
    document.removeEventListener("pointerdown", this.closeMenu, true);
  }
}
