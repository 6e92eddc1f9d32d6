// Parallel coordinates: each agent is a line across the dimensions, from the box's bottom to its top.

import { coordinateName } from "../charts/axes.js";
import { el } from "../common/dom.js";
import { freshContext } from "../charts/plot.js";
import { translucent } from "../common/theme.js";

export class Profile {
  constructor(film) {
    this.film = film;
    const some = film.profiled.length < film.dim ? `, ${film.profiled.length} of ${film.dim}` : "";
    this.canvas = el("canvas", { role: "img", "aria-label": "Parallel coordinates of the agents" });
    this.node = el(".sl-profile", {}, el("span.sl-hint", {}, `Parallel coordinates${some}: a line an agent, the best in bold`), this.canvas);
  }

  draw(state, theme) {
    if (!this.canvas.clientWidth) return;
    const { profiled, colour, axes } = this.film;
    const context = freshContext(this.canvas);
    const [width, height] = [this.canvas.clientWidth - 32, this.canvas.clientHeight - theme.size - 6];
    const x = (index) => 16 + (width * index) / (profiled.length - 1);
    const every = Math.ceil((profiled.length * theme.size * 2.6) / width);
    Object.assign(context, { font: `${theme.size - 1}px ${theme.font}`, textAlign: "center", textBaseline: "top" });
    for (const [index, coordinate] of profiled.entries()) {
      context.fillStyle = axes.includes(coordinate) ? theme.faint : theme.grid;
      context.fillRect(x(index), 2, 1, height);
      context.fillStyle = theme.faint;
      if (index % every === 0) context.fillText(coordinateName(coordinate), x(index), height + 5);
    }
    const shares = state.taken ? state.settled.profile : [];
    for (let row = shares.length / profiled.length - 1; row >= 0; row--) {
      context.beginPath();
      profiled.forEach((_, index) => context.lineTo(x(index), 2 + height * (1 - shares[row * profiled.length + index] / 255)));
      Object.assign(context, { strokeStyle: row ? translucent(colour, 0.4) : theme.ink, lineWidth: row ? 1 : 2 });
      context.stroke();
    }
  }
}
