// Text with real subscripts.
//
// The notation, here and in Python: the subscript brackets ₍ and ₎ (U+208D, U+208E) enclose a subscript, as in
// "w₍max₎", "c₍1₎" or "x₍{j}₎". Nothing else is markup. No keyboard has these two, so what a user types, such as
// "my_algo", "a_{b}" or "<b>", shows as typed; and where a text is shown raw, it can still be read.

const SUBSCRIPT = /₍([^₍₎]+)₎/;

/**
 * A text in pieces, for drawing it on a canvas.
 * @param {string} text
 * @returns {{text: string, lowered: boolean}[]}
 */
export function pieces(text) {
  return text
    .split(SUBSCRIPT)
    .map((piece, index) => ({ text: piece, lowered: index % 2 === 1 }))
    .filter((piece) => piece.text);
}

/**
 * A text as nodes: `node.replaceChildren(...rich(text))`.
 * @param {string} text
 * @returns {Node[]}
 */
export function rich(text) {
  return pieces(text).map((piece) =>
    piece.lowered
      ? Object.assign(document.createElement("sub"), { textContent: piece.text })
      : document.createTextNode(piece.text),
  );
}

/**
 * A text for places that hold no elements, such as an option, a tooltip or an aria-label: "wₘₐₓ".
 * @param {string} text
 * @returns {string}
 */
export function plain(text) {
  const [upright, lowered] = ["0123456789aehijklmnoprstuvx", "₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ"];
  const lower = (/** @type {string} */ word) => [...word].map((sign) => lowered[upright.indexOf(sign)] ?? sign);
  return pieces(text)
    .flatMap((piece) => (piece.lowered ? lower(piece.text) : piece.text))
    .join("");
}
