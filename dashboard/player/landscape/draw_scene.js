// The swarm and what it remembers: agents, trails, candidates, tabu points, kernels and odds.

import { isInfeasible } from "../playback/feasibility.js";
import { triples } from "../playback/recording.js";
import { translucent } from "../common/theme.js";

export const GROUP_FORMS = ["triangle", "circle", "square"];
const TRAIL_FRAMES = 5;
const RANKS_NAMED = 3;

/** Returns its label, to be placed after those that matter more. */
export function drawDiagonal(pen, view, film) {
  const [left, right, bottom, top] = film.tiles[0].window;
  const [x0, x1] = view.window;
  const point = (x) => view.at([x, bottom + ((x - left) / (right - left)) * (top - bottom)]);
  pen.line(point(x0), point(x1), pen.theme.faint, 1, [8, 6]);
  return ["diagonal", point(x0 + 0.8 * (x1 - x0)), pen.theme.faint];
}

export function drawTrails(pen, view, reel, state, agents, emphasis) {
  const { context } = pen;
  let newer = agents.map(view.at);
  for (let age = 0; age < TRAIL_FRAMES && state.index - age > 0; age++) {
    const older = triples(reel.before(state.index - age).population).map(view.at);
    context.beginPath();
    for (const [agent, point] of older.entries()) {
      if (!newer[agent] || !pen.sees(point, 2000) || !pen.sees(newer[agent], 2000)) continue;
      context.moveTo(...point);
      context.lineTo(...newer[agent]);
    }
    const strength = emphasis * Math.min(0.65, 25 / agents.length) * (1 - age / TRAIL_FRAMES);
    pen.stroke(translucent(reel.colour, strength), agents.length > 100 ? 1 : 1.6, [], false);
    if (reel.frames[state.index - age].before) break; // iterations were skipped here
    newer = older;
  }
}

export function drawTabu(pen, view, state, film) {
  const [left, right, bottom, top] = film.tiles[0].window;
  const span = view.span([right - left, top - bottom].map((width) => width * film.tabuRadius));
  const points = Array.from({ length: state.memory.length / 2 }, (_, row) => view.at(state.memory.subarray(2 * row)));
  if (span[0] > 4) for (const point of points) pen.region("box", point, span, pen.theme.refused);
  pen.marks("square", points, 4.5, null, pen.theme.refused, 1.5);
}

export function drawCandidates(pen, view, state, film) {
  for (const [index, phase] of film.phases.entries()) {
    const points = state.candidates.filter(({ kind }) => kind.phase === phase).map(({ point }) => view.at(point));
    pen.marks("circle", points, 2.4, pen.theme.phases[index], null);
  }
}

/** Returns the first one's label. */
export function drawStarts(pen, view, film) {
  const points = film.starts.map(view.at);
  pen.marks("plus", points, 9, null, pen.theme.kept, 2);
  return points.slice(0, 1).map((point) => ["start", point, pen.theme.kept]);
}

/** Infeasible agents are hollow. */
export function drawAgents(pen, view, state, agents, film) {
  const points = agents.map(view.at);
  const size = points.length > 100 ? 3.5 : 5;
  const { groups } = state.frame;
  const paints = [[film.colour, pen.theme.ink], [pen.theme.paper, film.colour, 2]];
  const broken = (agent) => +isInfeasible(agents[agent]?.[2], film);
  if (film.ranked) {
    const order = [...agents.keys()].sort((one, other) => agents[one][2] - agents[other][2]);
    for (const [rank, agent] of [...order.entries()].reverse()) {
      pen.marks("circle", [points[agent]], 2.5 + 5 * (1 - rank / order.length) ** 3, ...paints[broken(agent)]);
    }
    return order.slice(0, RANKS_NAMED).map((agent, rank) => [`#${rank + 1}`, points[agent]]);
  }
  for (const [group, form] of GROUP_FORMS.entries()) {
    for (const hollow of film.constrained ? [1, 0] : [0]) {
      pen.marks(form, points.filter((_, agent) => (groups?.[agent] ?? 1) === group && broken(agent) === hollow), size, ...paints[hollow]);
    }
  }
  return [];
}

/** Along each shown axis, the mixture of bells that this iteration's ants sample. */
export function drawKernels(pen, view, kernels, film) {
  const { context, area } = pen;
  for (const axis of film.dim > 1 ? [0, 1] : [0]) {
    const [low, high] = view.window.slice(2 * axis);
    const density = Array.from({ length: 161 }, (_, step) => {
      let sum = 0;
      for (let row = 0; row < kernels.length; row += 5) {
        const sigma = Math.max(kernels[row + 3 + axis], (high - low) / 320); // no bell may fall between samples
        sum += (kernels[row] / sigma) * Math.exp(-0.5 * ((low + ((high - low) * step) / 160 - kernels[row + 1 + axis]) / sigma) ** 2);
      }
      return sum;
    });
    const scale = (0.16 * area.height) / (Math.max(...density) || 1);
    const at = (share, height) =>
      axis ? [area.left + height, area.top + (1 - share) * area.height] : [area.left + share * area.width, area.top + area.height - height];
    context.beginPath();
    for (const point of [at(0, 0), ...density.map((value, step) => at(step / 160, value * scale)), at(1, 0)]) context.lineTo(...point);
    context.fillStyle = translucent(film.colour, 0.35);
    context.fill();
    pen.stroke(film.colour, 1.5, [], false);
  }
}

export function drawOdds(pen, frame, film) {
  const { context, area, theme, unit } = pen;
  const [bar, height, pad] = [9 * unit, 34 * unit, 6 * unit];
  const width = bar * frame.odds.length;
  const [left, base] = [area.left + area.width - width - 2 * pad, area.top + height + theme.size + 2 * pad];
  Object.assign(context, { fillStyle: theme.paper, globalAlpha: 0.88 });
  const card = { left: left - pad, top: area.top + pad / 2, width: width + 2.5 * pad, height: base - area.top + theme.size + pad / 2 };
  pen.reserved.push(card);
  context.fillRect(card.left, card.top, card.width, card.height);
  Object.assign(context, { globalAlpha: 1, font: `${theme.size - 1}px ${theme.font}`, textBaseline: "top", textAlign: "left" });
  const tallest = Math.max(0.25, ...frame.odds);
  for (const [option, chance] of frame.odds.entries()) {
    context.fillStyle = film.oddsNames[option] === frame.drawn ? film.colour : theme.phases[0];
    context.fillRect(left + option * bar, base, bar - 1.5, (-height * chance) / tallest);
  }
  context.fillStyle = theme.ink;
  context.fillText(`odds of q; drew ${frame.drawn}`, left, area.top + pad, width + pad);
  context.fillText(film.oddsNames[0], left, base + 2);
  context.textAlign = "right";
  context.fillText(film.oddsNames.at(-1), left + width, base + 2);
}
