// Where a player's parts go, for one recording or a race. It lasts for as long as the same algorithms run on the same problem.

import { Gains, Pseudocode } from "./commentary.js";
import { Curves } from "../charts/curves.js";
import { el, segments, setText, swatch } from "../common/dom.js";
import { PICTURES } from "../pictures.js";
import { rich } from "../common/rich.js";
import { watchHeight } from "./height.js";
import { whole } from "../moves/sentence.js";
import { Slider } from "../fields/slider.js";

const BEST = "Best point";

export class Layout {
  /** @param {any} player @param {Message[]} recordings */
  constructor(player, recordings) {
    const [{ Panel, Controls }, race] = [PICTURES[player.record.picture], recordings.length > 1];
    this.player = player;
    this.panels = recordings.map((recording) => new Panel(recording, player, race));
    this.controls = new Controls(player, this.panels);
    /** @type {any} */
    this.curves = new Curves(recordings, player.settings, () => player.requestFrame());
    this.stopWatching = watchHeight(player.node);
    this.titles = recordings.map((recording) => el("span", {}, ...rich(recording.label)));
    this.finishes = recordings.map(() => el("span.sl-finish"));
    this.solution = el(".sl-best");
    this.solutionShown = "";
    /** Opens the tab that suits the playhead, unless the visitor has chosen one. @type {(atEnd: boolean) => void} */
    this.suggestTab = () => {};
    /** @type {Slider[]} */
    this.sliders = [];
    this.sliderShelf = el(".sl-sliders");
    this.gains = race ? null : new Gains(recordings[0], player.theme);
    this.code = race ? null : new Pseudocode(recordings[0]);
    this.node = race ? this.race() : this.solo();
  }

  solo() {
    const [[panel], { node, legend, note }] = [this.panels, this.controls];
    node.append(panel.status);
    const side = el(".sl-column.sl-side", {}, node, this.sliderShelf, panel.narration.node, ...this.curves.nodes, ...this.drawer());
    return el(".sl-solo", {}, el(".sl-column.sl-picture", {}, panel.node, legend, note), side);
  }

  /** The tabs under the curve, which hold what a newcomer can do without. */
  drawer() {
    const { player } = this;
    /** @type {Record<string, HTMLElement>} */
    const panes = { Steps: this.code?.node, ...(player.record.solution && { [BEST]: this.solution }), Inside: el(".sl-column", {}, ...this.curves.innerNodes), Gains: this.gains?.node, ...this.controls.panes };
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
    return [tabs, el(".sl-drawer", { style: `--lines: ${this.panels[0].recording.pseudocode.length}` }, ...Object.values(panes))];
  }

  race() {
    const lanes = this.panels.map(({ recording, node, narration, status }, index) =>
      el(".sl-column", {}, el(".sl-lane-title", {}, swatch(recording.colour, "circle"), this.titles[index], this.finishes[index], status), node, narration.node)
    );
    const [chart, key] = this.curves.nodes;
    const notes = el(".sl-bar.sl-keys", {}, key, this.controls.legend, this.controls.note);
    return el(".sl-race", { "data-lanes": lanes.length }, this.controls.node, el(".sl-lanes", {}, ...lanes), chart, notes);
  }

  /** Takes other runs of the same algorithms. A held slider waits for this. @param {Message[]} recordings */
  load(recordings) {
    recordings.forEach((recording, index) => {
      this.panels[index].load(recording);
      this.titles[index].replaceChildren(...rich(recording.label));
    });
    this.curves.films = recordings;
  }

  /** The sliders that stand in the player when the sidebar is hidden. @param {Message[]} records */
  showSliders(records) {
    while (this.sliders.length > records.length) this.sliders.pop()?.destroy();
    while (this.sliders.length < records.length) this.sliders.push(new Slider(this.sliderShelf));
    records.forEach((record, index) => this.sliders[index].update(record));
  }

  /** Shows the best point. It comes in the same record as the recordings, so it always belongs to the picture. @param {string} markup from views/solution.py */
  showSolution(markup) {
    if (markup !== this.solutionShown) this.solution.innerHTML = this.solutionShown = markup;
  }

  /** Draws all but the panels, after them. @param {Message[]} states @param {boolean} explaining */
  draw(states, explaining) {
    const { record, position, lead } = this.player;
    this.suggestTab(position === lead.length);
    record.curves.runs.forEach((/** @type {Message} */ { reached, end }, /** @type {number} */ index) => {
      setText(this.finishes[index], reached && states[index].evaluations >= end.evaluations ? `target at ${whole(end.evaluations)}` : "");
    });
    this.curves.draw(states.toSorted((one, other) => other.evaluations - one.evaluations));
    this.gains?.draw(states[0]);
    this.code?.draw(states[0], explaining);
    this.controls.draw(explaining);
    this.node.classList.toggle("sl-explaining", explaining);
  }

  destroy() {
    for (const part of [...this.panels, ...this.sliders, this.curves, this.controls]) part.destroy();
    this.stopWatching();
  }
}
