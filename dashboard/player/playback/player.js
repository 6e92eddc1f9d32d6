// Plays one recording, or several as a race. The longest recording sets the clock.

import { el } from "../common/dom.js";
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
  /** @type {any} */ record;
  /** @type {any} */ theme;
  /** @type {any} */ layout;
  /** The recording that sets the clock. @type {any} */ lead;
  /** @type {Message | null} */ anchored = null;
  /** @type {number | null} */ request = null;
  position = 0;
  clock = 0;
  framesDrawn = 0;

  /** @param {HTMLElement} root */
  constructor(root) {
    this.node = el(".sl-root.sl-player", { tabIndex: 0, role: "group", "aria-label": "Player" });
    this.node.player = this;
    /** The user's choices, with those of the picture's controls. They outlast a layout. @type {Message} */
    this.settings = { speed: 4, step: "Move", unit: "Evaluations", gauge: "" };
    this.loader = new Loader(this);
    this.playing = !calm();
    this.sizeWatch = new ResizeObserver(() => this.record && this.node.isConnected && this.retheme());
    this.sizeWatch.observe(this.node);
    root.append(this.node);
  }

  /** @returns {import("./panel.js").Panel[]} */
  get panels() {
    return this.layout.panels;
  }

  /** @param {Message} partial a record, perhaps without the parts that were sent before */
  async update(partial) {
    this.newest = partial;
    const record = await this.loader.complete(partial);
    if (!record || this.newest !== partial) return;
    const before = this.record;
    [this.record, this.theme] = [record, themeOf(this.node)];
    this.path = location.pathname;
    if (record.id !== before?.id) this.load(this.loader.recordings(record), record.at, record.setting === before?.setting);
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

  /** @param {Message[]} recordings @param {number | null} at the position that a link names @param {boolean} sameSetting */
  load(recordings, at, sameSetting) {
    const anchor = this.lead && this.anchor();
    if (sameSetting && this.layout.controls.suits(recordings)) this.layout.load(recordings);
    else {
      for (const part of [this.layout, this.transport]) part?.destroy();
      this.race = recordings.length > 1;
      this.layout = new Layout(this, recordings);
      this.transport = new Transport(this);
      this.layout.node.prepend(this.transport.node);
      this.node.replaceChildren(this.layout.node);
    }
    this.layout.controls.open();
    const spent = (/** @type {Message} */ recording) => recording.evaluationsAt(recording.length);
    this.lead = recordings.reduce((longest, recording) => (spent(recording) > spent(longest) ? recording : longest));
    // The playhead keeps its place, so that two settings can be compared there. Another algorithm or problem starts afresh, unless paused.
    const stays = at === null && anchor && (sameSetting || (!this.playing && (!anchor.atEnd || calm())));
    if (!stays) this.playing = at === null && !calm();
    this.moveTo(Math.min(at ?? (stays ? this.lead.positionAt(anchor) : this.lead.offsets[1]), this.lead.length));
    if (stays) this.anchored = anchor;
  }

  /** @param {Message} changes to the settings */
  set(changes) {
    Object.assign(this.settings, changes);
    this.moveTo(this.position);
    this.writeLink();
  }

  /** @param {number} position */
  moveTo(position) {
    this.position = position;
    this.anchored = null;
    this.clock = SPEEDS[this.settings.speed].moves ? position : this.lead.timeAt(position);
    this.requestFrame();
  }

  /** @param {number} position */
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

  /** @param {number} direction */
  step(direction) {
    this.pauseAt(this.lead.step(this.position, this.settings.step, direction));
  }

  /** A race's timeline counts evaluations; a single run's counts frames. @param {number} share */
  scrub(share) {
    const { lead } = this;
    this.pauseAt(this.race ? lead.positionAtEvaluations(share * lead.evaluationsAt(lead.length)) : lead.positionAtTime(share * lead.frames.length));
  }

  /** Puts the view in the link. The server hears of it too, so that a download opens on it. */
  writeLink() {
    clearTimeout(this.linkTimer);
    if (!this.record || !atRest()) return;
    this.linkTimer = setTimeout(() => {
      const [url, { key, id, linked }] = [new URL(location.href), this.record];
      const view = { at: this.playing ? "" : String(this.position), ...this.layout.controls.link() };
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

  /** @param {number} now */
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

  /** @param {boolean} explaining */
  draw(explaining) {
    const { lead, position, playing } = this;
    const [evaluations, total] = [position, lead.length].map((each) => lead.evaluationsAt(each));
    const options = { ...this.settings, playing, explaining, gliding: !explaining && !calm() };
    for (const panel of this.panels) {
      panel.update(panel.recording === lead ? position : panel.recording.positionAtEvaluations(evaluations), this.theme, options);
    }
    const states = this.panels.map((panel) => panel.state);
    this.layout.draw(states, explaining);
    if (explaining) this.loader.moves();
    const share = this.race ? evaluations / total : lead.timeAt(position) / lead.frames.length;
    this.transport?.draw(playing, share, `${whole(evaluations)} of ${counted(total, "evaluation")}`);
    this.framesDrawn++;
  }

  destroy() {
    cancelAnimationFrame(this.request ?? 0);
    clearTimeout(this.linkTimer);
    this.requestFrame = () => {};
    this.newest = null;
    this.sizeWatch.disconnect();
    for (const part of [this.layout, this.transport]) part?.destroy();
    this.node.remove();
  }
}
