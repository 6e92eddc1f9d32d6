// Who informs whom, in a swarm whose agents hear only their neighbours.

import { translucent } from "../common/theme.js";

/**
 * A line between each two neighbours. While a move is explained, its agent's lines stand out and the others fade.
 * @param {Message} pen
 * @param {number[][]} points the agents, in pixels
 * @param {Uint16Array} links pairs of agents
 * @param {Message | null} move
 */
export function drawLinks(pen, points, links, move) {
  const { context, theme } = pen;
  const own = [];
  context.beginPath();
  for (let at = 0; at < links.length; at += 2) {
    const pair = [links[at], links[at + 1]];
    const [one, other] = pair.map((agent) => points[agent]);
    if (!one || !other) continue;
    if (pair.includes(move?.agent)) own.push(pair[0] === move?.agent ? [one, other] : [other, one]);
    else if (pen.sees(one, 1e5) && pen.sees(other, 1e5)) { // canvases misdraw farther out
      context.moveTo(...one);
      context.lineTo(...other);
    }
  }
  const strength = Math.min(0.85, 90 / links.length + 0.1) * (move ? 0.45 : 1);
  pen.stroke(translucent(theme.faint, strength), 1, [], false);
  for (const [agent, neighbour] of own) {
    pen.line(agent, neighbour, theme.ink, 1.2, []);
    pen.marks("circle", [neighbour], 7, null, theme.ink, 1.2);
  }
}
