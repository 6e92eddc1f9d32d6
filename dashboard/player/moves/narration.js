// The current move, explained beside its picture: who moves, by which equation, and with what outcome.

import { el } from "../common/dom.js";
import { isInfeasible } from "../playback/feasibility.js";
import { rich } from "../common/rich.js";
import { explain, summarise, whole } from "./sentence.js";
import { typeset } from "./typeset.js";

const SCALES = [1, 0.92, 0.85, 0.78, 0.72, 0.66];

export class Narration {
  /** @param {boolean} compact for a lane of a race */
  constructor(compact) {
    this.compact = compact;
    this.shown = "";
    this.heading = el("strong");
    this.action = el("span");
    this.opening = el("", {}, this.heading, " ", this.action);
    this.equations = el(".sl-equations");
    this.outcome = el(".sl-outcome");
    this.body = el(".sl-narration", {}, this.opening, this.equations, this.outcome);
    this.node = el(".sl-sentence", {}, this.body);
    this.body.classList.toggle("sl-compact", compact);
  }

  /** @param {Message} state @param {Message} recording @param {Message} theme @param {Message} options */
  draw(state, recording, theme, { explaining, playing }) {
    const move = explaining && state.move;
    const words = move ? explain(move, recording) : { action: summarise(state, recording), outcome: "" };
    const hint = !explaining && !this.compact ? "Pause, or press →, to have each move explained." : "";
    const iteration = state.frame.iteration ? `Iteration ${whole(state.frame.iteration)}` : "Start";
    const heading = move && state.frame.iteration ? `${iteration} · ${move.kind.phase}.` : `${iteration}.`;
    this.node.ariaLive = playing || this.compact ? "off" : "polite";
    // A screen reader speaks whatever is replaced, and a selection is lost with it.
    const shown = JSON.stringify([heading, words, hint, move && [move.numbers, move.vectors, theme.dark, this.node.offsetWidth, this.node.offsetHeight]]);
    if (shown === this.shown) return;
    this.shown = shown;
    this.heading.textContent = heading;
    this.action.replaceChildren(...rich(words.action));
    this.equations.replaceChildren(...(move ? typeset(move, theme) : []));
    this.outcome.replaceChildren(...rich(words.outcome || hint));
    const isNoGain = move && isInfeasible(move.after, recording) && move.kept && !(move.after < move.before);
    this.outcome.dataset.verdict = !move || isNoGain ? "" : move.kept ? "kept" : move.kind.effect === "always" ? "" : "refused";
    this.fit(Boolean(move));
  }

  /**
   * A swarm that has closed in needs many digits, so the type shrinks, and a lane drops its sentence, before the box scrolls.
   * @param {boolean} measuring
   */
  fit(measuring) {
    const { node, body } = this;
    this.opening.hidden = false;
    for (const scale of SCALES) {
      body.style.fontSize = `${scale}em`;
      if (!measuring || (node.scrollHeight <= node.clientHeight && node.scrollWidth <= node.clientWidth)) return;
    }
    this.opening.hidden = this.compact && this.equations.querySelector(".sl-equation") !== null;
  }
}
