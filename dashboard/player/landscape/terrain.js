// The landscape as an image: smooth bands of height, with a line between each two.

import { shading } from "./limits.js";
import { heightAt, placeOn, UNDEFINED } from "./tiles.js";

const BANDS = 9;
const SHADES = 32; // from one band's colour to the next, for smooth edges
const LARGEST_SIDE = 900;
const LINE_STRENGTH = 0.2;
const NARROWEST_TERRACE = 7; // pixels

/** The colour of each band, as red, green and blue. @param {Message} theme @returns {number[][]} */
export function bandColours({ landscape }) {
  /** @param {number} stop */
  const colourAt = (stop) => [1, 3, 5].map((at) => parseInt(landscape[stop][1].slice(at, at + 2), 16));
  return Array.from({ length: BANDS }, (_, band) => {
    const place = (band / (BANDS - 1)) * (landscape.length - 1);
    return mixed(colourAt(Math.floor(place)), colourAt(Math.ceil(place)), place % 1);
  });
}

/** @param {number[]} from @param {number[]} to @param {number} share */
const mixed = (from, to, share) => from.map((value, index) => Math.round(value + share * (to[index] - value)));

/** Pixels by level, and by distance from the level's line: from a pixel below it to a pixel above. @param {Message} theme */
function palette(theme) {
  const [bands, line] = [bandColours(theme), theme.dark ? [190, 210, 240] : [30, 55, 100]];
  const bytes = new Uint8Array(4 * (BANDS + 1) * (SHADES + 1));
  for (let level = 0; level <= BANDS; level++) {
    for (let shade = 0; shade <= SHADES; shade++) {
      const colour = mixed(bands[Math.max(level - 1, 0)], bands[Math.min(level, BANDS - 1)], shade / SHADES);
      const ink = level % BANDS ? LINE_STRENGTH * (1 - Math.abs((2 * shade) / SHADES - 1)) : 0;
      bytes.set([...mixed(colour, line, ink), 255], 4 * (level * (SHADES + 1) + shade));
    }
  }
  return new Uint32Array(bytes.buffer);
}

/**
 * For each pixel from `start` to `end`, the four nearest grid lines and their Catmull-Rom weights.
 * @param {number} pixels @param {number} start @param {number} end @param {Message} tile @param {number} axis
 */
function taps(pixels, start, end, tile, axis) {
  const [lines, spread] = [tile.columns, tile.terraced[axis] ? 0 : 1];
  const [indices, weights] = [new Int32Array(4 * pixels), new Float32Array(4 * pixels)];
  for (let pixel = 0; pixel < pixels; pixel++) {
    const place = placeOn(tile, axis, start + ((pixel + 0.5) / pixels) * (end - start));
    const [first, t] = [Math.floor(place), place % 1];
    for (let tap = 0; tap < 4; tap++) indices[4 * pixel + tap] = Math.max(0, Math.min(first + spread * (tap - 1), lines - 1));
    weights.set([t * (t * (1 - t / 2) - 0.5), 1 + t * t * (1.5 * t - 2.5), t * (0.5 + t * (2 - 1.5 * t)), (t * t * (t - 1)) / 2], 4 * pixel);
  }
  return { indices, weights };
}

/** The tile's rows, each stretched to the image's width, in bands. @param {Message} tile @param {number[]} window @param {number} side */
function stretchedRows(tile, window, side) {
  const { heights, columns } = tile;
  const { indices, weights } = taps(side, window[0], window[1], tile, 0);
  const [rows, row] = [new Float32Array(columns * side), new Float32Array(columns)];
  for (let line = 0; line < columns; line++) {
    for (let column = 0; column < columns; column++) {
      const height = heights[line * columns + column];
      row[column] = height === UNDEFINED ? NaN : (height * BANDS) / (UNDEFINED - 1);
    }
    for (let x = 0, at = 0; x < side; x++, at += 4) {
      rows[line * side + x] =
        row[indices[at]] * weights[at] + row[indices[at + 1]] * weights[at + 1] + row[indices[at + 2]] * weights[at + 2] + row[indices[at + 3]] * weights[at + 3];
    }
  }
  return rows;
}

/** @param {Message} tile @param {number[]} window @param {number} side @param {Message} theme */
function contours(tile, window, side, theme) {
  const [rows, colours, image] = [stretchedRows(tile, window, side), palette(theme), new ImageData(side, side)];
  const { indices, weights } = taps(side, window[3], window[2], tile, 1);
  const [pixels, above] = [new Uint32Array(image.data.buffer), new Float32Array(side)];
  for (let y = 0; y < side; y++) {
    const [a, b, c, d] = indices.subarray(4 * y, 4 * y + 4).map((line) => line * side);
    const [wa, wb, wc, wd] = weights.subarray(4 * y, 4 * y + 4);
    for (let x = 0, before = 0; x < side; x++) {
      const height = rows[a + x] * wa + rows[b + x] * wb + rows[c + x] * wc + rows[d + x] * wd;
      const across = x ? height - before : 0;
      const down = y ? height - above[x] : 0;
      above[x] = before = height;
      if (Number.isNaN(height)) continue;
      const level = Math.max(0, Math.min((height + 0.5) | 0, BANDS));
      const off = height - level;
      const slope = across * across + down * down;
      const shade = off * off < slope ? ((off / Math.sqrt(slope) + 1) * (SHADES / 2) + 0.5) | 0 : off < 0 ? 0 : SHADES;
      pixels[y * side + x] = colours[level * (SHADES + 1) + shade];
    }
  }
  return image;
}

/** A function of one variable, at even steps across a window. @param {Message} tile @param {number[]} window */
export function section(tile, [left, right]) {
  return Array.from({ length: tile.columns }, (_, step) => {
    const x = left + ((right - left) * step) / (tile.columns - 1);
    return [x, heightAt(tile, [x, 0])];
  });
}

/** The edges between whole numbers, where there is room for them. @param {CanvasRenderingContext2D} context @param {Axes} axes @param {Message} tile @param {Message} theme */
function drawTerraces(context, axes, tile, theme) {
  context.fillStyle = theme.dark ? "rgba(190,210,240,0.22)" : "rgba(30,55,100,0.2)";
  for (const axis of tile.values ? [0] : [0, 1]) {
    const [low, high] = axes.window.slice(2 * axis);
    if (!tile.terraced[axis] || axes.width / (high - low) < NARROWEST_TERRACE) continue;
    for (let count = 0, edge = Math.round(low) + 0.5; count < high - low + 1 && edge < high; count++, edge++) {
      if (axis) context.fillRect(axes.left, Math.round(axes.y(edge)), axes.width, 1);
      else context.fillRect(Math.round(axes.x(edge)), axes.top, 1, axes.height);
    }
  }
}

/** @param {HTMLCanvasElement} canvas @param {ImageData} image */
function put(canvas, image) {
  if (canvas.width !== image.width || canvas.height !== image.height) canvas.width = canvas.height = image.width;
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas;
}

/** Paints a tile, and keeps the image for as long as it can be used again. */
export class Terrain {
  constructor() {
    this.image = document.createElement("canvas");
    /** @type {HTMLCanvasElement | null} */
    this.limits = null;
    /** @type {unknown[]} */
    this.painted = [];
  }

  /** @param {CanvasRenderingContext2D} context @param {Axes} axes @param {Message} tile @param {Message} theme */
  paint(context, axes, tile, theme) {
    const side = Math.max(1, Math.min(Math.round(axes.width * devicePixelRatio), LARGEST_SIDE));
    const wanted = [tile, side, theme.dark, ...axes.window];
    if (wanted.some((each, index) => each !== this.painted[index])) {
      this.painted = wanted;
      if (!tile.values) put(this.image, contours(tile, axes.window, side, theme));
      const shaded = shading(tile, axes.window, side, theme.dark, Math.max(1, side / axes.width));
      this.limits = shaded && put(this.limits ?? document.createElement("canvas"), shaded);
    }
    for (const image of [!tile.values && this.image, this.limits]) {
      if (image) context.drawImage(image, Math.round(axes.left), Math.round(axes.top), Math.round(axes.width), Math.round(axes.height));
    }
    drawTerraces(context, axes, tile, theme);
    if (!tile.values) return;
    context.beginPath();
    let joined = false;
    for (const [x, y] of section(tile, axes.window)) {
      context[joined ? "lineTo" : "moveTo"](axes.x(x), axes.y(y));
      joined = Number.isFinite(y);
    }
    Object.assign(context, { strokeStyle: theme.landscape[0][1], lineWidth: 2.5 }).stroke();
  }
}
