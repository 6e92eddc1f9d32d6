// A button with data-copy copies that text, or if it is empty, the code that stands beside the button.

const SHOWN_MS = 1500;

/** Browsers offer the clipboard only to https and localhost, and a classroom's server is neither. @param {string} text */
function copyBySelecting(text) {
  const area = Object.assign(document.createElement("textarea"), { value: text, readOnly: true });
  Object.assign(area.style, { position: "fixed", top: "0", opacity: "0" });
  document.body.append(area);
  area.select();
  const done = document.execCommand("copy");
  area.remove();
  return done;
}

/** @param {string} text */
async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return copyBySelecting(text);
  }
}

/** @param {Event} event */
export async function copyOnClick({ target }) {
  if (!(target instanceof HTMLButtonElement) || target.dataset.copy === undefined) return;
  const done = await copy(target.dataset.copy || (target.parentElement?.querySelector("code")?.textContent ?? ""));
  const label = (target.dataset.label ??= target.textContent ?? "");
  target.style.minWidth = `${target.offsetWidth}px`;
  target.textContent = done ? "Copied" : "Not copied";
  target.focus();
  setTimeout(() => (target.textContent = label), SHOWN_MS);
}
