// A grid of heights as a lit block, drawn without a GPU. Each column of pixels is walked from front to back.

const TALL = 0.42; // of the block's side
const PLINTH = 0.02;
const BANDS = 9;
const COLOURS = [[47, 85, 151], [127, 166, 217], [226, 236, 249]]; // they read on both themes
const WALL = [128, 143, 168];

/** @typedef {{ turn: number, tilt: number }} Angles */

/** A parallel projection of the block: `a` and `b` run from 0 to 1 along its sides, and `z` from 0 to 1 up it. */
export class Projection {
  /** @param {Angles} angles @param {number} width @param {number} height @param {number} margin */
  constructor({ turn, tilt }, width, height, margin) {
    this.width = width;
    this.height = height;
    this.cos = Math.cos(turn);
    this.sin = Math.sin(turn);
    this.lean = Math.sin(tilt);
    this.rise = TALL * Math.cos(tilt);
    // Room for the diagonal, so that the block keeps its size as it turns.
    this.side = Math.max(1, Math.min((width - 2 * margin) / Math.SQRT2, (height - margin) / (Math.SQRT2 * this.lean + this.rise)));
    this.floor = (height - margin / 2 + this.side * this.rise) / 2;
  }

  /** Pixels across and down, and the distance behind the block's middle. @param {number} a @param {number} b @param {number} z */
  at(a, b, z) {
    const [across, depth] = [(a - 0.5) * this.cos + (b - 0.5) * this.sin, (b - 0.5) * this.cos - (a - 0.5) * this.sin];
    return [this.width / 2 + this.side * across, this.floor - this.side * (depth * this.lean + (z + PLINTH) * this.rise), depth];
  }
}

/** @param {number} band */
function bandColour(band) {
  const place = (2 * band) / (BANDS - 1);
  const first = Math.min(Math.floor(place), 1);
  return COLOURS[first].map((channel, index) => channel + (place - first) * (COLOURS[first + 1][index] - channel));
}

/** Each band's red, green and blue, from the best to the worst. */
export const RELIEF_BANDS = Array.from({ length: BANDS }, (_, band) => bandColour(band));
const PALETTE = Float32Array.from(RELIEF_BANDS.flat());

/** The depths between which `start + depth * slope` lies from 0 to 1. @param {number} start @param {number} slope */
function within(start, slope) {
  const ends = [-start / (slope || 1e-12), (1 - start) / (slope || 1e-12)];
  return [Math.min(...ends), Math.max(...ends)];
}

export class Relief {
  constructor() {
    this.canvas = document.createElement("canvas");
    this.image = new ImageData(1, 1);
    this.depths = new Float32Array(1);
    this.heights = new Float32Array(4);
    this.normals = new Float32Array(12);
    this.shades = new Float32Array(4);
    this.columns = 2;
    this.inverted = false;
    this.detail = 1;
    /** @type {ImageData | null} */
    this.shading = null;
  }

  /** @param {(number | null)[][]} rows 0 is best @param {boolean} inverted whether the best is on top @param {ImageData | null} shading to drape over it */
  load(rows, inverted, shading) {
    this.shading = shading;
    this.columns = rows.length;
    this.inverted = inverted;
    this.heights = new Float32Array(rows.length ** 2);
    rows.forEach((row, index) => this.heights.set(row.map((value) => (value === null ? NaN : inverted ? 1 - value : value)), index * rows.length));
    this.findNormals();
  }

  findNormals() {
    const { heights, columns } = this;
    const [steepness, last] = [(TALL * (columns - 1)) / 2, columns - 1];
    this.normals = new Float32Array(3 * heights.length);
    this.shades = new Float32Array(heights.length);
    for (let at = 0; at < heights.length; at++) {
      const column = at % columns;
      const alongA = steepness * (heights[column < last ? at + 1 : at] - heights[column ? at - 1 : at]) || 0;
      const alongB = steepness * (heights[at < last * columns ? at + columns : at] - heights[at > last ? at - columns : at]) || 0;
      const up = 1 / Math.sqrt(1 + alongA * alongA + alongB * alongB);
      this.normals[3 * at] = -alongA * up;
      this.normals[3 * at + 1] = -alongB * up;
      this.normals[3 * at + 2] = up;
    }
  }

  /** Each grid point's brightness, up to 1, lit from the viewer's left. @param {Projection} view */
  light({ cos, sin }) {
    const { normals, shades } = this;
    const [a, b, up] = [0.3 * sin - 0.55 * cos, -0.55 * sin - 0.3 * cos, 0.77];
    for (let at = 0; at < shades.length; at++) shades[at] = 0.68 + 0.32 * (a * normals[3 * at] + b * normals[3 * at + 1] + up * normals[3 * at + 2]);
  }

  /** Into `canvas`. @param {Projection} view @param {number} detail pixels for each of the view's */
  paint(view, detail) {
    const [width, height] = [Math.ceil(view.width * detail), Math.ceil(view.height * detail)];
    if (width !== this.image.width || height !== this.image.height) {
      Object.assign(this.canvas, { width, height });
      this.image = new ImageData(width, height);
      this.depths = new Float32Array(width * height);
    }
    this.detail = detail;
    const pixels = new Int32Array(this.image.data.buffer).fill(0);
    this.depths.fill(Infinity);
    this.light(view);
    for (let x = 0; x < width; x++) this.paintColumn(x, view, pixels);
    this.canvas.getContext("2d")?.putImageData(this.image, 0, 0);
  }

  /** @param {number} x @param {Projection} view @param {Int32Array} pixels */
  paintColumn(x, view, pixels) {
    const { heights, shades, columns, depths, detail, inverted, shading } = this;
    const { width, height } = this.image;
    const { cos, sin, lean, rise } = view;
    const [side, floor, last] = [view.side * detail, view.floor * detail, columns - 1];
    const across = ((x + 0.5) / detail - view.width / 2) / view.side;
    const [a0, b0] = [0.5 + across * cos, 0.5 + across * sin];
    const [alongA, alongB] = [within(a0, -sin), within(b0, cos)];
    const [near, far] = [Math.max(alongA[0], alongB[0]), Math.min(alongA[1], alongB[1])];
    const wallShade = alongA[0] > alongB[0] ? 0.86 : 1;
    let horizon = Math.min(height, Math.round(floor - side * near * lean)) | 0;
    for (let depth = near; depth <= far; depth += 1 / side) {
      const a = (a0 - depth * sin) * last;
      const b = (b0 + depth * cos) * last;
      const column = Math.min(a | 0, last - 1);
      const row = Math.min(b | 0, last - 1);
      const at = row * columns + column;
      const above = at + columns;
      const u = a - column;
      const v = b - row;
      const z = (heights[at] * (1 - u) + heights[at + 1] * u) * (1 - v) + (heights[above] * (1 - u) + heights[above + 1] * u) * v;
      const top = Math.max(0, (0.5 + floor - side * (depth * lean + ((z || 0) + PLINTH) * rise)) | 0);
      if (top >= horizon) continue;
      if (!Number.isNaN(z)) { // where the function has no value, the block has a hole
        const wall = depth === near;
        const shade = wall ? wallShade : (shades[at] * (1 - u) + shades[at + 1] * u) * (1 - v) + (shades[above] * (1 - u) + shades[above + 1] * u) * v;
        const band = 3 * Math.min(((inverted ? 1 - z : z) * BANDS) | 0, BANDS - 1);
        let red = shade * (wall ? WALL[0] : PALETTE[band]);
        let green = shade * (wall ? WALL[1] : PALETTE[band + 1]);
        let blue = shade * (wall ? WALL[2] : PALETTE[band + 2]);
        if (shading && !wall) {
          const { data, width: size } = shading;
          const texel = 4 * ((((1 - b / last) * (size - 1) + 0.5) | 0) * size + (((a / last) * (size - 1) + 0.5) | 0));
          const opacity = data[texel + 3] / 255;
          red += opacity * (shade * data[texel] - red);
          green += opacity * (shade * data[texel + 1] - green);
          blue += opacity * (shade * data[texel + 2] - blue);
        }
        for (let pixel = top * width + x; pixel < horizon * width; pixel += width) {
          pixels[pixel] = red | (green << 8) | (blue << 16) | (255 << 24);
          depths[pixel] = depth;
        }
      }
      horizon = top;
    }
  }

  /** Whether a ridge stands in front of a projected point. @param {number[]} point */
  hides([x, y, depth]) {
    return this.depths[Math.floor(y * this.detail) * this.image.width + Math.floor(x * this.detail)] < depth - 0.04;
  }
}
