// Plays one film with its commentary, or several as a race. The first film sets the clock.

import { Gains, Pseudocode } from "./commentary.js";
import { Curves } from "./curves.js";
import { checkbox, el, segments, swatch } from "./dom.js";
import { windowAround } from "./draw_move.js";
import { legendFor, Panel } from "./panel.js";
import { whole } from "./sentence.js";
import { calm, themeOf } from "./theme.js";
import { SPEEDS, Transport } from "./transport.js";
import { unpack } from "./unpack.js";

const LONGEST_TICK_MS = 100;
const LINK_DELAY_MS = 150;

export class Player {
  constructor(root) {
    this.node = el(".sl-root.sl-player", { tabIndex: 0, role: "group", "aria-label": "Player" });
    this.node.player = this;
    this.settings = { speed: 4, step: "Move", unit: "Evaluations", gauge: "", trails: true, follow: false, solid: false };
    this.parts = [];
    this.playing = !calm();
    this.sizeWatch = new ResizeObserver(() => this.record && this.node.isConnected && this.retheme());
    this.sizeWatch.observe(this.node);
    root.append(this.node);
  }

  /** `send` asks the server for finer contours of a window. Without it, the film's own are used. */
  update(record, send) {
    const fresh = record.id !== this.record?.id;
    Object.assign(this, { record, send, theme: themeOf(this.node) });
    if (fresh) this.load(unpack(record.films), record.at);
    const { closeUp } = record;
    if (closeUp && String(closeUp.window) === String(this.zoom)) {
      this.panels.forEach((panel, index) => (panel.closeUp ??= closeUp.tiles[index]));
    }
    this.retheme();
  }

  retheme() {
    this.theme = themeOf(this.node);
    this.node.dataset.theme = this.theme.dark ? "dark" : "light";
    this.curves.show(this.record.curves, this.theme);
  }

  load(films, at) {
    const wasAtEnd = this.lead && this.position === this.lead.length;
    const pausedAt = this.lead && !this.playing ? this.lead.evaluationsAt(this.position) : null;
    for (const part of this.parts) part.destroy();
    const redraw = () => this.requestFrame();
    this.race = films.length > 1;
    this.zoom = null;
    if (films[0].dim === 1) this.settings.solid = false;
    this.panels = films.map((film) => new Panel(film, this.race, redraw, (window) => this.zoomTo(window)));
    this.lead = this.panels[0].reel;
    this.curves = new Curves(films, this.settings, redraw);
    this.transport = new Transport(this);
    this.parts = [...this.panels, this.curves, this.transport];
    this.node.replaceChildren(this.transport.node, this.race ? this.raceLayout() : this.soloLayout());
    // A paused player stays at the same evaluation, so that two settings can be compared there.
    const resumed = pausedAt === null || (wasAtEnd && !calm()) ? null : this.lead.positionAtEvaluations(pausedAt);
    this.playing = at === null && resumed === null && !calm();
    this.moveTo(Math.min(at ?? resumed ?? this.lead.starts[1], this.lead.length));
    this.writeLink();
  }

  viewBar() {
    const { settings } = this;
    this.follow = checkbox("Follow the swarm", settings.follow, (follow) => this.set({ follow }, null));
    this.wholeBox = el("button.sl-link", { type: "button", onclick: () => this.zoomTo(null) }, "Whole box");
    const flat = this.lead.film.dim === 1;
    const solid = segments("View", ["Map", "3-D"], settings.solid ? "3-D" : "Map", (view) => this.set({ solid: view === "3-D" }));
    const trails = checkbox("Trails", settings.trails, (checked) => this.set({ trails: checked }));
    this.closeIn = el("button.sl-link", { type: "button", onclick: () => this.zoomToMove() }, "Zoom to this move");
    return el(".sl-bar.sl-views", {}, !flat && solid, this.follow, !flat && trails, !flat && !this.race && this.closeIn, this.wholeBox);
  }

  soloLayout() {
    const [panel] = this.panels;
    [this.gains, this.code] = [new Gains(panel.film, this.theme), new Pseudocode(panel.film)];
    const picture = [panel.stage, legendFor(panel.film), panel.sliceNote, panel.profile?.node, panel.sentence];
    return el(".sl-solo", {}, el(".sl-column", {}, this.viewBar(), ...picture), el(".sl-column", {}, ...this.curves.nodes, this.gains.node, this.code.node));
  }

  raceLayout() {
    this.gains = this.code = null;
    const lanes = this.panels.map(({ film, stage, sentence }) =>
      el(".sl-column", {}, el(".sl-lane-title", { title: film.label }, swatch(film.colour, "circle"), film.label), stage, sentence),
    );
    const bar = this.viewBar();
    bar.append(legendFor(this.lead.film, false));
    const track = el(".sl-track", { "data-lanes": lanes.length }, el(".sl-lanes", {}, ...lanes), el(".sl-column", {}, ...this.curves.nodes));
    return el(".sl-race", {}, bar, track, this.panels[0].sliceNote);
  }

  set(changes, zoom = this.zoom) {
    Object.assign(this.settings, changes);
    this.zoom = zoom;
    this.moveTo(this.position);
  }

  zoomTo(window) {
    for (const panel of this.panels) panel.closeUp = null;
    this.follow.input.checked = false;
    this.set({ follow: false }, window);
    if (window) this.send?.({ id: this.record.id, window });
  }

  zoomToMove() {
    const { move } = this.lead.state(this.position);
    const { film } = this.lead;
    if (move && film.dim > 1) this.zoomTo(windowAround(move, film.tiles[0].window));
  }

  moveTo(position) {
    this.position = position;
    this.clock = SPEEDS[this.settings.speed].moves ? position : this.lead.timeAt(position);
    this.requestFrame();
  }

  pauseAt(position) {
    this.playing = false;
    this.moveTo(position);
    this.writeLink();
  }

  toggle() {
    if (this.playing) return this.pauseAt(this.position);
    this.playing = true;
    this.lastTick = null;
    this.moveTo(this.position === this.lead.length ? 0 : this.position);
    this.writeLink();
  }

  step(direction) {
    this.pauseAt(this.lead.step(this.position, this.settings.step, direction));
  }

  /** A race's timeline counts evaluations; a single run's counts frames. */
  scrub(share) {
    const { lead } = this;
    this.pauseAt(this.race ? lead.positionAtEvaluations(share * lead.evaluationsAt(lead.length)) : lead.positionAtTime(share * lead.frames.length));
  }

  writeLink() {
    clearTimeout(this.linkTimer);
    if (!this.record.linked) return;
    this.linkTimer = setTimeout(() => {
      const url = new URL(location.href);
      if (this.playing) url.searchParams.delete("at");
      else url.searchParams.set("at", this.position);
      if (url.searchParams.has("algorithm")) history.replaceState(history.state, "", url);
    }, LINK_DELAY_MS);
  }

  requestFrame() {
    this.request ??= requestAnimationFrame((now) => this.tick(now));
  }

  tick(now) {
    this.request = null;
    const speed = SPEEDS[this.settings.speed];
    if (this.playing) {
      this.clock += (Math.min(now - (this.lastTick ?? now), LONGEST_TICK_MS) / 1000) * (speed.moves ?? speed.frames);
      this.position = Math.min(speed.moves ? Math.floor(this.clock) : this.lead.positionAtTime(this.clock), this.lead.length);
      this.playing = this.position < this.lead.length;
      this.requestFrame();
    }
    this.lastTick = now;
    this.draw(!this.playing || Boolean(speed.moves));
  }

  draw(explaining) {
    const { lead, position, playing } = this;
    const [evaluations, total] = [position, lead.length].map((each) => lead.evaluationsAt(each));
    const options = { ...this.settings, zoom: this.zoom, playing, explaining, gliding: !explaining && !calm() };
    for (const panel of this.panels) {
      panel.draw(panel.reel === lead ? position : panel.reel.positionAtEvaluations(evaluations), this.theme, options);
    }
    const states = this.panels.map((panel) => panel.state);
    this.curves.draw(states);
    this.gains?.draw(states[0]);
    this.code?.draw(states[0], explaining);
    this.wholeBox.hidden = !this.zoom;
    this.closeIn.hidden = !explaining || !states[0].move || this.settings.solid;
    const share = this.race ? evaluations / total : lead.timeAt(position) / lead.frames.length;
    this.transport.draw(playing, share, `${whole(evaluations)} of ${whole(total)} evaluations`);
    this.framesDrawn = (this.framesDrawn ?? 0) + 1;
  }

  destroy() {
    cancelAnimationFrame(this.request);
    clearTimeout(this.linkTimer);
    this.requestFrame = () => {};
    this.sizeWatch.disconnect();
    for (const part of this.parts) part.destroy();
    this.node.remove();
  }
}
