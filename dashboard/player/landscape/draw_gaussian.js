// The Gaussian that a generation is drawn from.

import { drawKernels } from "./draw_scene.js";
import { translucent } from "../common/theme.js";

const CORNERS = 96;
const DEVIATIONS = [2, 1];

/**
 * Its ellipses at one and two standard deviations, which are circles carried through its root; over a line, its bell.
 * @param {Message} pen
 * @param {Message} view
 * @param {Float64Array} gaussian the centre, then the rows of a 2 × 2 root of the covariance
 * @param {Message} recording
 */
export function drawGaussian(pen, view, [x, y, xu, xv, yu, yv], recording) {
  if (recording.dim === 1) return drawKernels(pen, view, [1, x, y, xu, yu], recording);
  const { context } = pen;
  for (const deviations of DEVIATIONS) {
    const outline = Array.from({ length: CORNERS }, (_, corner) => {
      const [u, v] = [Math.cos, Math.sin].map((part) => deviations * part((2 * Math.PI * corner) / CORNERS));
      return view.at([x + (xu * u + xv * v), y + (yu * u + yv * v)]);
    });
    if (!outline.every((point) => pen.sees(point, 1e5))) continue; // canvases misdraw so far out
    context.beginPath();
    for (const point of outline) context.lineTo(...point);
    context.closePath();
    context.fillStyle = translucent(recording.colour, 0.14);
    context.fill();
    pen.stroke(recording.colour, deviations === 1 ? 2 : 1.2);
  }
  pen.marks("plus", [view.at([x, y])], 5, null, pen.theme.ink, 1.5);
}
