// Where a player's parts go, for one film or a race. It lasts for as long as the same algorithms run on the same function.

import { Gains, Pseudocode } from "./commentary.js";
import { Curves } from "../charts/curves.js";
import { checkbox, el, segments, setText, swatch } from "../common/dom.js";
import { OptimumHandle } from "../landscape/optimum.js";
import { legendFor, Panel } from "./panel.js";
import { rich } from "../common/rich.js";
import { watchRoom } from "./height.js";
import { whole } from "../moves/sentence.js";
import { Slider } from "../fields/slider.js";
import { StartHandle } from "../landscape/start.js";

/** @typedef {import("../server/requests.js").Message} Message */

const BEST = "Best point";

export class Layout {
  /** @param {any} player @param {Message[]} films */
  constructor(player, films) {
    const { settings } = player;
    const redraw = () => player.requestFrame();
    const [race, flat] = [films.length > 1, films[0].dim === 1];
    this.player = player;
    /** @type {any[]} */
    this.panels = films.map((film) => new Panel(film, race, redraw, (/** @type {number[] | null} */ window) => player.zoomTo(window), player.loader));
    /** @type {any} */
    this.curves = new Curves(films, settings, redraw);
    this.follow = checkbox("Follow the swarm", settings.follow, (/** @type {boolean} */ follow) => player.set({ follow }, null));
    this.closeIn = el("button.sl-link", { type: "button", onclick: () => player.zoomToMove() }, "Zoom to this move");
    const solid = segments("View", ["Map", "3-D"], settings.solid ? "3-D" : "Map", (/** @type {string} */ view) => player.set({ solid: view === "3-D" }));
    /** @param {string} label @param {string} name */
    const option = (label, name) => checkbox(label, settings[name], (/** @type {boolean} */ checked) => player.set({ [name]: checked }));
    const options = el(".sl-options", {}, this.follow, option("Magnify a small swarm", "magnify"), !flat && option("Trails", "trails"));
    const more = el("details.sl-more", {}, el("summary", {}, "View"), options);
    const bar = el(".sl-bar.sl-views", {}, !flat && solid, more, !flat && !race && this.closeIn);
    /** The press that last shut the menu, which is to do nothing else. @type {Event | null} */
    this.closedMenu = null;
    this.closeMenu = (/** @type {Event} */ event) => {
      if (more.open && !more.contains(event.target)) [more.open, this.closedMenu] = [false, event];
    };
    document.addEventListener("pointerdown", this.closeMenu, true);
    this.handle = race ? null : new OptimumHandle(player, this.panels[0].map);
    this.start = player.record.start ? new StartHandle(player, this.panels[0].map) : null;
    if (this.start) more.after(this.start.button);
    this.stopWatching = watchRoom(player.node);
    this.titles = films.map((film) => el("span", {}, ...rich(film.label)));
    this.finishes = films.map(() => el("span.sl-finish"));
    this.solution = el(".sl-best");
    this.solutionShown = "";
    /** Opens the tab that suits the playhead, unless the visitor has chosen one. @type {(atEnd: boolean) => void} */
    this.suggestTab = () => {};
    /** @type {Slider[]} */
    this.sliders = [];
    this.sliderShelf = el(".sl-sliders");
    this.gains = race ? null : new Gains(films[0], player.theme);
    this.code = race ? null : new Pseudocode(films[0]);
    this.node = race ? this.race(bar) : this.solo(bar);
  }

  /** @param {HTMLElement} bar */
  solo(bar) {
    const [panel] = this.panels;
    panel.stage.append(...[this.handle, this.start].flatMap((each) => each?.node ?? []));
    const legend = legendFor(panel.film, true, Boolean(this.player.record.optimum));
    legend.append(panel.key);
    bar.append(panel.zoomBar);
    const side = el(".sl-column.sl-side", {}, bar, this.sliderShelf, panel.narration.node, ...this.curves.nodes, ...this.drawer());
    return el(".sl-solo", {}, el(".sl-column.sl-picture", {}, panel.stage, legend, panel.sliceNote), side);
  }

  /** What a newcomer can do without, one thing at a time. */
  drawer() {
    const { player } = this;
    const { profile } = this.panels[0];
    /** @type {Record<string, HTMLElement>} */
    const panes = { Steps: this.code?.node, ...(player.record.solution && { [BEST]: this.solution }), Inside: el(".sl-column", {}, ...this.curves.innerNodes), Gains: this.gains?.node, ...(profile && { Coordinates: profile.node }) };
    /** @param {string} chosen */
    const open = (chosen) => Object.entries(panes).forEach(([name, pane]) => (pane.hidden = name !== chosen));
    const first = player.settings.drawer in panes ? player.settings.drawer : "Steps";
    open(first);
    const tabs = segments("More about the run", Object.keys(panes), first, open);
    tabs.classList.add("sl-tabs");
    tabs.onclick = (/** @type {Event} */ { target }) => {
      if (!(target instanceof HTMLButtonElement)) return;
      player.settings.drawer = target.textContent;
      player.retheme();
    };
    this.suggestTab = (atEnd) => {
      const name = atEnd && BEST in panes ? BEST : "Steps";
      if (!(player.settings.drawer in panes) && panes[name].hidden) tabs.choose(name);
    };
    return [tabs, el(".sl-drawer", { style: `--lines: ${this.panels[0].film.pseudocode.length}` }, ...Object.values(panes))];
  }

  /** @param {HTMLElement} bar */
  race(bar) {
    const lanes = this.panels.map(({ film, stage, narration, zoomBar }, index) =>
      el(".sl-column", {}, el(".sl-lane-title", {}, swatch(film.colour, "circle"), this.titles[index], this.finishes[index], zoomBar), stage, narration.node)
    );
    const [chart, key] = this.curves.nodes;
    const notes = el(".sl-bar.sl-keys", {}, key, legendFor((this.panels.find(({ film }) => film.links) ?? this.panels[0]).film, false), this.panels[0].sliceNote);
    return el(".sl-race", { "data-lanes": lanes.length }, bar, el(".sl-lanes", {}, ...lanes), chart, notes);
  }

  /** Other runs of the same algorithms, as when a slider moves. This is on the path from hand to picture. @param {Message[]} films */
  load(films) {
    films.forEach((film, index) => {
      this.panels[index].load(film);
      this.titles[index].replaceChildren(...rich(film.label));
    });
    this.curves.films = films;
  }

  /** The sliders that stand in the player when the sidebar is hidden. @param {Message[]} records */
  showSliders(records) {
    while (this.sliders.length > records.length) this.sliders.pop()?.destroy();
    while (this.sliders.length < records.length) this.sliders.push(new Slider(this.sliderShelf));
    records.forEach((record, index) => this.sliders[index].update(record));
  }

  /** It comes in the same record as the films, so it is always the best point of the run on the map. @param {string} markup from views/solution.py */
  showSolution(markup) {
    if (markup !== this.solutionShown) this.solution.innerHTML = this.solutionShown = markup;
  }

  /** After the panels have been drawn. @param {Message[]} states @param {boolean} explaining */
  draw(states, explaining) {
    const { settings, record, position, lead } = this.player;
    this.suggestTab(position === lead.length);
    record.curves.runs.forEach((/** @type {Message} */ { reached, end }, /** @type {number} */ index) => {
      setText(this.finishes[index], reached && states[index].evaluations >= end.evaluations ? `target at ${whole(end.evaluations)}` : "");
    });
    this.curves.draw(states.toSorted((one, other) => other.evaluations - one.evaluations));
    this.gains?.draw(states[0]);
    this.code?.draw(states[0], explaining);
    this.follow.input.checked = settings.follow;
    this.handle?.draw();
    this.start?.draw();
    this.node.classList.toggle("sl-explaining", explaining);
    this.closeIn.hidden = !explaining || !states[0].move || settings.solid;
  }

  destroy() {
    for (const part of [...this.panels, ...this.sliders, this.curves, this.handle, this.start]) part?.destroy();
    document.removeEventListener("pointerdown", this.closeMenu, true);
    this.stopWatching();
  }
}
