// Plays one film with its commentary, or several as a race. The longest film sets the clock.

import { el } from "../common/dom.js";
import { windowAround } from "../landscape/draw_move.js";
import { atRest, drag } from "../server/drag.js";
import { Layout } from "./layout.js";
import { ask } from "../server/requests.js";
import { counted, whole } from "../moves/sentence.js";
import { Loader } from "./loader.js";
import { calm, themeOf } from "../common/theme.js";
import { SPEEDS, Transport } from "./transport.js";

const LONGEST_TICK_MS = 100;
const LINK_DELAY_MS = 150;

export class Player {
  constructor(root) {
    this.node = el(".sl-root.sl-player", { tabIndex: 0, role: "group", "aria-label": "Player" });
    this.node.player = this;
    this.settings = { speed: 4, step: "Move", unit: "Evaluations", gauge: "", trails: true, magnify: true, follow: false, solid: false };
    this.parts = [];
    this.loader = new Loader(this);
    this.playing = !calm();
    this.sizeWatch = new ResizeObserver(() => this.record && this.node.isConnected && this.retheme());
    this.sizeWatch.observe(this.node);
    root.append(this.node);
  }

  async update(partial) {
    this.newest = partial;
    const record = await this.loader.complete(partial);
    if (!record || this.newest !== partial) return;
    const before = this.record;
    Object.assign(this, { record, path: location.pathname, theme: themeOf(this.node) });
    if (record.id !== before?.id) this.load(this.loader.films(record), record, record.setting === before?.setting);
    this.loader.take(record.moves ?? []);
    this.layout.showSolution(record.solution ?? "");
    if (atRest()) this.layout.showSliders(record.sliders ?? []);
    this.retheme();
    this.writeLink();
  }

  retheme() {
    this.theme = themeOf(this.node);
    this.node.dataset.theme = this.theme.dark ? "dark" : "light";
    this.layout.curves.show(this.record.curves, this.theme);
  }

  /** Where the playhead is, in the chart's unit. It is kept through changes of setting, so that it cannot drift. */
  anchor() {
    const { lead, position } = this;
    const byIterations = this.settings.unit === "Iterations" && !this.race;
    return (this.anchored ??= {
      atEnd: position === lead.length,
      ...(byIterations ? { iterations: lead.iterationsAt(position) } : { evaluations: lead.evaluationsAt(position) }),
    });
  }

  /** The anchor, if a move is being explained there. */
  place() {
    if (!this.lead || (this.playing && !SPEEDS[this.settings.speed].moves)) return null;
    return this.anchor().atEnd ? { evaluations: Number.MAX_VALUE } : this.anchor();
  }

  load(films, { at, zoom, follow, solid }, sameSetting) {
    const anchor = this.lead && this.anchor();
    const shape = (each) => String(each.map((film) => [film.axes, film.windows[0], film.colour, film.optima.length, film.constrained, film.hasEquality, film.fixed, film.whole]));
    const switches = (follow && !this.settings.follow) || (solid && !this.settings.solid);
    if (follow) this.settings.follow = true;
    if (solid) this.settings.solid = true;
    if (sameSetting && !switches && shape(films) === shape(this.panels.map((panel) => panel.film))) this.layout.load(films);
    else {
      for (const part of this.parts) part.destroy();
      this.race = films.length > 1;
      this.zoom = null;
      if (films[0].dim === 1) this.settings.solid = false;
      this.parts = [(this.layout = new Layout(this, films)), (this.transport = new Transport(this))];
      this.layout.node.prepend(this.transport.node);
      this.node.replaceChildren(this.layout.node);
    }
    if (zoom) [this.zoom, this.settings.follow] = [zoom, false];
    this.panels = this.layout.panels;
    const spent = (reel) => reel.evaluationsAt(reel.length);
    this.lead = this.panels.map((panel) => panel.reel).reduce((longest, reel) => (spent(reel) > spent(longest) ? reel : longest));
    // The playhead keeps its place, so that two settings can be compared there. Another algorithm or function starts afresh, unless paused.
    const stays = at === null && anchor && (sameSetting || (!this.playing && (!anchor.atEnd || calm())));
    if (!stays) this.playing = at === null && !calm();
    this.moveTo(Math.min(at ?? (stays ? this.lead.positionAt(anchor) : this.lead.starts[1]), this.lead.length));
    if (stays) this.anchored = anchor;
  }

  set(changes, zoom = this.zoom) {
    Object.assign(this.settings, changes);
    this.zoom = zoom;
    this.moveTo(this.position);
    this.writeLink();
  }

  zoomTo(window) {
    this.set({ follow: false }, window);
  }

  zoomToMove() {
    const { move } = this.lead.state(this.position);
    const { film } = this.lead;
    if (move && film.dim > 1) this.zoomTo(windowAround(move, film.tiles[0].window));
  }

  moveTo(position) {
    this.position = position;
    this.anchored = null;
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

  /** Where the player stands, in a link's keys. Screening.opening in records.py reads them. */
  view() {
    const { follow, solid } = this.settings;
    return { at: this.playing ? "" : String(this.position), zoom: this.zoom?.join(",") ?? (follow ? "swarm" : ""), surface: solid ? "1" : "" };
  }

  /** The server hears of the view too, so that a download opens on it. */
  writeLink() {
    clearTimeout(this.linkTimer);
    if (!this.record || !atRest()) return;
    this.linkTimer = setTimeout(() => {
      const [url, view, { key, id, linked }] = [new URL(location.href), this.view(), this.record];
      ask({ want: "view", key, id, view });
      for (const [name, text] of Object.entries(view)) {
        if (text) url.searchParams.set(name, text);
        else url.searchParams.delete(name);
      }
      if (linked && url.pathname === this.path && url.searchParams.has(this.race ? "a1" : "algorithm")) history.replaceState(history.state, "", url);
    }, LINK_DELAY_MS);
  }

  requestFrame() {
    this.request ??= requestAnimationFrame((now) => this.tick(now));
  }

  tick(now) {
    this.request = null;
    const speed = SPEEDS[this.settings.speed];
    if (this.playing && drag.held) this.requestFrame(); // time stands still under a held slider
    else if (this.playing) {
      this.anchored = null;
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
    this.layout.draw(states, explaining);
    if (explaining) this.loader.moves();
    const share = this.race ? evaluations / total : lead.timeAt(position) / lead.frames.length;
    this.transport.draw(playing, share, `${whole(evaluations)} of ${counted(total, "evaluation")}`);
    this.framesDrawn = (this.framesDrawn ?? 0) + 1;
  }

  destroy() {
    cancelAnimationFrame(this.request);
    clearTimeout(this.linkTimer);
    this.requestFrame = () => {};
    this.newest = null;
    this.sizeWatch.disconnect();
    for (const part of this.parts) part.destroy();
    this.node.remove();
  }
}
