// The tab's history: Back undoes one change at a time, and each page's last link outlasts a reload. See address.py.

const ACTIONS = ["pointerdown", "click", "keydown", "input", "drop"];

/** Whether the visitor has used a control since arriving at this address. Until then the page only completes its link. */
let acted = false;
/** @type {string | null} The next page's query, held from a click in the menu until the path changes. */
let nextQuery = null;

const pageName = () => location.pathname.split("/").pop() || "explore";
const storageKey = () => `swarmlab links ${new URL(".", location.href).pathname}`;

/** @returns {Record<string, string>} */
function storedLinks() {
  try {
    return JSON.parse(sessionStorage.getItem(storageKey()) ?? "{}");
  } catch {
    return {}; // The browser may forbid storage.
  }
}

function storeLink() {
  if (!location.search) return;
  try {
    sessionStorage.setItem(storageKey(), JSON.stringify({ ...storedLinks(), [pageName()]: location.search.slice(1) }));
  } catch {
    // Without storage, only the page that is open outlasts a reload.
  }
}

/** The last link of each other page that this tab has shown, by the page's name. */
export const otherLinks = () => Object.fromEntries(Object.entries(storedLinks()).filter(([page]) => page !== pageName()));

/** Streamlit makes a step of every change of address. This keeps only the steps that the visitor took. */
export function watchHistory() {
  const [push, replace] = [history.pushState.bind(history), history.replaceState.bind(history)];
  history.replaceState = (state, title, address) => {
    replace(state, title, address);
    storeLink();
  };
  history.pushState = (state, title, address) => {
    const url = new URL(address ?? "", location.href);
    const leaves = url.pathname !== location.pathname;
    if (nextQuery !== null && !leaves) {
      nextQuery = url.search; // A busy browser gets the query before the path, and would give it to the old page.
      return;
    }
    if (nextQuery) url.search = nextQuery;
    nextQuery = null;
    (leaves || acted ? push : replace)(state, title, url);
    if (leaves) acted = false;
    storeLink();
  };
  addEventListener("click", ({ target, defaultPrevented }) => {
    const link = target instanceof Element ? target.closest("a[data-testid$=NavLink]") : null;
    nextQuery = defaultPrevented && link && link.getAttribute("aria-current") !== "page" ? "" : null;
  });
  addEventListener("popstate", () => {
    [acted, nextQuery] = [false, null];
    storeLink();
  });
  /** @param {Event} event */
  const noteAction = ({ target }) => (acted ||= target instanceof Element && target.closest(".stElementContainer") !== null);
  for (const name of ACTIONS) addEventListener(name, noteAction, { capture: true, passive: true });
  storeLink();
}

/** Has Streamlit run the page again from its link, as it does after Back. */
export function rerunFromLink() {
  history.replaceState(history.state, "", location.pathname + location.search); // With a # it would only scroll.
  dispatchEvent(new PopStateEvent("popstate"));
}
