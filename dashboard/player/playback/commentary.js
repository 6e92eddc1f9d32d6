// Beside the picture: which phase made the gains, and the pseudocode with its current line lit.

import { el, setText, swatch } from "../common/dom.js";
import { rich } from "../common/rich.js";

export class Gains {
  constructor(film, theme) {
    this.film = film;
    this.parts = film.phases.map((phase, index) => {
      const text = el("span");
      return { phase, text, bar: el("span", { style: `background: ${theme.phases[index]}` }), key: el("span", {}, swatch(theme.phases[index], "square"), text) };
    });
    const title = el("strong", { title: film.gainsMeaning }, "Gains by phase");
    const keys = el(".sl-legend", {}, title, ...this.parts.map((part) => part.key));
    this.node = el(".sl-gains", {}, keys, el(".sl-shares", {}, ...this.parts.map((part) => part.bar)));
  }

  draw(state) {
    const gainOf = (phase) => Object.entries(this.film.kinds).reduce((sum, [code, kind]) => sum + (kind.phase === phase ? state.gains[code] : 0), 0);
    const total = state.gains.reduce((sum, gain) => sum + gain, 0) || 1;
    for (const { phase, text, bar } of this.parts) {
      const percent = (100 * gainOf(phase)) / total || 0;
      bar.style.width = `${percent}%`;
      setText(text, `${phase} ${percent.toFixed(0)}%`);
    }
  }
}

export class Pseudocode {
  constructor(film) {
    this.lines = film.pseudocode.map((line) => el("li", { style: `--indent: ${line.search(/\S/)}` }, ...rich(line.trim())));
    this.node = el("ol.sl-code", { "aria-label": "Pseudocode" }, ...this.lines);
  }

  draw(state, explaining) {
    const lit = explaining && state.move ? state.move.kind.line : -1;
    this.lines.forEach((line, index) => (line.ariaCurrent = index === lit ? "step" : null));
    if (lit < 0) return;
    const box = this.node.parentElement;
    const [line, room] = [this.lines[lit], box].map((node) => node.getBoundingClientRect());
    if (line.height) box.scrollTop += Math.max(0, line.bottom - room.bottom) + Math.min(0, line.top - room.top);
  }
}
