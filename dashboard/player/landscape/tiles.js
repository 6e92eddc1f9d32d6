// The landscape's grids, as swarmcore/watching/landscape/tiles.py makes them.

export const UNDEFINED = 65535;

export function axisOf(tile, axis) {
  const [low, high] = tile.window.slice(2 * axis);
  return Array.from({ length: tile.columns }, (_, index) => low + ((high - low) * index) / (tile.columns - 1));
}

export function rowsOf(tile) {
  tile.rows ??= Array.from({ length: tile.columns }, (_, row) =>
    Array.from(tile.heights.subarray(row * tile.columns, (row + 1) * tile.columns), (height) =>
      height === UNDEFINED ? null : height / (UNDEFINED - 1),
    ),
  );
  return tile.rows;
}

export function costAt(tile, height) {
  return tile.low + tile.knee * Math.expm1(height * tile.span);
}

/** In grid lines. On a terrace it is the line nearest to the terrace's whole number. */
export function placeOn(tile, axis, value) {
  const [low, high] = tile.window.slice(2 * axis);
  const place = Math.max(0, Math.min(((tile.terraced[axis] ? Math.round(value) : value) - low) / (high - low), 1)) * (tile.columns - 1);
  return tile.terraced[axis] ? Math.round(place) : place;
}

function cell(tile, axis, value) {
  const place = placeOn(tile, axis, value);
  const first = Math.min(Math.floor(place), tile.columns - 2);
  return [first, place - first];
}

/** The tile's height at a point; in one dimension, the function's value. */
export function heightAt(tile, [a, b]) {
  const [column, across] = cell(tile, 0, a);
  const along = (row) => row[column] * (1 - across) + row[column + 1] * across;
  if (tile.values) return along(tile.values);
  const [row, up] = cell(tile, 1, b);
  return along(rowsOf(tile)[row]) * (1 - up) + along(rowsOf(tile)[row + 1]) * up;
}

export function contains(tile, [a, b]) {
  const [left, right, bottom, top] = tile.window;
  return a >= left && a <= right && (tile.values || (b >= bottom && b <= top));
}
