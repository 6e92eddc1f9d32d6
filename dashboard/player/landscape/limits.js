// What the constraints forbid, as a hatched image to lay over the terrain. The core's limits.py makes the grids.

import { placeOn } from "./tiles.js";

const [ZERO, JUMP] = [127.5, 255]; // as in records.py
const HATCH_PERIOD = 9;

/**
 * A grid of distances at each pixel of a square image, top row first.
 * @param {Uint8Array} grid @param {Message} tile @param {number[]} window @param {number} side
 */
function stretched(grid, tile, [left, right, bottom, top], side) {
  const { columns } = tile;
  const lines = grid.length / columns;
  const shares = Array.from({ length: side }, (_, pixel) => (pixel + 0.5) / side);
  const places = shares.map((share) => placeOn(tile, 0, left + share * (right - left)));
  const rows = new Float32Array(lines * side);
  /** @param {number} at */
  const read = (at) => (grid[at] === JUMP ? NaN : grid[at] - ZERO);
  for (let line = 0; line < lines; line++) {
    for (let x = 0; x < side; x++) {
      const [first, t] = [line * columns + Math.floor(places[x]), places[x] % 1];
      rows[line * side + x] = t ? read(first) * (1 - t) + read(first + 1) * t : read(first);
    }
  }
  const image = new Float32Array(side * side);
  for (let y = 0; y < side; y++) {
    const place = lines > 1 ? placeOn(tile, 1, top + shares[y] * (bottom - top)) : 0;
    const [first, next, t] = [Math.floor(place) * side, Math.ceil(place) * side, place % 1];
    for (let x = 0; x < side; x++) image[y * side + x] = rows[first + x] * (1 - t) + rows[next + x] * t;
  }
  return image;
}

/**
 * How much of a pixel a line along the zeros covers. The gentler slope of either side counts, so a terrace's edge draws none.
 * @param {Float32Array} distances @param {number} at @param {number} side @param {number} halfWidth
 */
function cover(distances, at, side, halfWidth) {
  const [here, x] = [distances[at], at % side];
  const across = Math.min(x ? Math.abs(here - distances[at - 1]) : Infinity, x < side - 1 ? Math.abs(here - distances[at + 1]) : Infinity);
  const down = Math.min(at >= side ? Math.abs(here - distances[at - side]) : Infinity, at < side * (side - 1) ? Math.abs(here - distances[at + side]) : Infinity);
  const share = halfWidth + 0.5 - Math.abs(here) / Math.sqrt(across * across + down * down);
  return share > 0 ? Math.min(share, 1) : 0;
}

/**
 * Null where nothing limits the tile. `scale` is the image's pixels for each of the page's.
 * @param {Message} tile @param {number[]} window @param {number} side @param {boolean} dark @param {number} scale
 */
export function shading(tile, window, side, dark, scale) {
  if (!tile.borders.length && !tile.curves.length) return null;
  const [wash, ink, curveInk] = dark ? [[34, 28, 32], [214, 140, 128], [255, 196, 92]] : [[246, 238, 235], [158, 74, 60], [150, 82, 0]];
  const [borders, curves] = [tile.borders, tile.curves].map((grids) => grids.map((/** @type {Uint8Array} */ grid) => stretched(grid, tile, window, side)));
  const worst = borders[0] ?? new Float32Array(side * side).fill(-ZERO);
  for (const border of borders.slice(1)) for (let at = 0; at < worst.length; at++) worst[at] = Math.max(worst[at], border[at]);
  const image = new ImageData(side, side);
  const { data } = image;
  /** Lays a colour over a pixel. @param {number} at @param {number[]} colour @param {number} opacity */
  const lay = (at, colour, opacity) => {
    if (!opacity) return;
    const whole = opacity + (data[4 * at + 3] / 255) * (1 - opacity);
    for (let channel = 0; channel < 3; channel++) data[4 * at + channel] += ((colour[channel] - data[4 * at + channel]) * opacity) / whole;
    data[4 * at + 3] = 255 * whole;
  };
  const period = Math.round(HATCH_PERIOD * scale);
  for (let at = 0; at < worst.length; at++) {
    if (worst[at] > 0) {
      lay(at, wash, tile.blind ? 1 : tile.values ? 0.4 : 0.55);
      if (((at % side) + Math.floor(at / side)) % period < scale) lay(at, ink, 0.55);
    }
    if (Math.abs(worst[at]) < ZERO / 2) lay(at, ink, cover(worst, at, side, 0.8 * scale));
    for (const curve of curves) if (Math.abs(curve[at]) < ZERO / 2) lay(at, curveInk, cover(curve, at, side, 1.3 * scale) * (worst[at] > 0 ? 0.35 : 1));
  }
  return image;
}
