// The reverse of packing.py: a JSON head, then the typed arrays that it points to.

const ARRAYS = { f8: Float64Array, f4: Float32Array, u4: Uint32Array, u2: Uint16Array, u1: Uint8Array };

export function unpack(bytes) {
  const buffer = bytes.slice().buffer; // a copy, because the bytes arrive unaligned
  const headSize = new DataView(buffer).getUint32(0, true);
  const head = new TextDecoder().decode(new Uint8Array(buffer, 8, headSize));
  return JSON.parse(head, (_, value) =>
    value?.$array ? new ARRAYS[value.$array](buffer, 8 + headSize + value.at, value.length) : value,
  );
}
