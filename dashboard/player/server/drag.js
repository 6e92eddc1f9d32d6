// What the visitor is holding. The page follows it at once, and Streamlit hears of it when it is let go.

import { connection, isOnline, showWaiting } from "./connection.js";
import { ask, commit, oneAtATime, pause } from "./requests.js";

const RETRY_MS = 30;
const UNANSWERED_MS = 3000;

/**
 * @typedef {import("./requests.js").Message} Message
 * @typedef {{ update: (record: Message) => unknown, place?: () => Message | null }} View
 */

/** The views on the page, by key. @type {Map<string, View>} */
export const views = new Map();

export const drag = {
  held: false,
  /** How often it has let go, and how many of those times the page has caught up with. */
  turn: 0,
  settled: 0,
  /** What differs from the page that Streamlit last drew, by field. @type {Record<string, string>} */
  changes: {},
  /** @type {(note: string) => void} */
  tell: () => {},
};

export const atRest = () => !drag.held && drag.settled >= drag.turn;

/** Whether a record from Streamlit is still current, or a later move has overtaken it. @param {Message} record */
export function isCurrent({ turn = 0 }) {
  if (drag.held || turn < drag.turn) return false;
  Object.assign(drag, { turn, settled: turn, changes: {} });
  showWaiting(false);
  return true;
}

/** A new session knows the page's link, but neither the count of turns nor a change that was still on its way. */
export function startSession() {
  if (drag.turn && !drag.held) commit(++drag.turn, drag.changes);
}

connection.addEventListener("change", () => {
  if (isOnline()) return;
  letGo();
  showWaiting(!atRest());
});

/** @param {string[]} texts HTML from the server, in the order of the page */
function rewrite(texts) {
  const nodes = [...document.querySelectorAll("[data-turn]")];
  // Text above the player keeps its height, so that the map stays still. Streamlit writes it afresh on release.
  const player = document.querySelector(".sl-player");
  for (const node of /** @type {HTMLElement[]} */ (nodes)) {
    const above = player && node.compareDocumentPosition(player) & Node.DOCUMENT_POSITION_FOLLOWING;
    if (above && !node.style.height) Object.assign(node.style, { height: `${node.getBoundingClientRect().height}px`, overflowY: "auto" });
  }
  // If a block has come or gone, only the first, which is the result, is sure to be in its place.
  nodes.slice(0, nodes.length === texts.length ? nodes.length : 1).forEach((node, index) => (node.innerHTML = texts[index]));
}

const preview = oneAtATime(async () => {
  if (!drag.held) return;
  const place = [...views.values()].map((view) => view.place?.()).find(Boolean);
  const answer = await ask({ want: "preview", changes: drag.changes, place }, () => drag.held && drag.tell("No answer from the server"));
  if (atRest()) return;
  drag.tell(drag.held ? (answer.note ?? "") : "");
  if (answer.later) await pause(RETRY_MS).then(() => void preview());
  if (!answer.views) return;
  rewrite(answer.texts);
  await Promise.all(Object.entries(answer.views).map(([key, record]) => views.get(key)?.update({ ...record, key })));
});

/**
 * @param {Record<string, string>} changes
 * @param {(note: string) => void} tell is told why the page cannot follow, if it cannot
 */
export function hold(changes, tell = () => {}) {
  Object.assign(drag, { held: true, tell, changes: { ...drag.changes, ...changes } });
  preview();
}

/** @param {Record<string, string>} changes */
export function letGo(changes = {}) {
  if (!drag.held && !Object.keys(changes).length) return;
  Object.assign(drag, { held: false, turn: drag.turn + 1, changes: { ...drag.changes, ...changes } });
  drag.tell("");
  const { turn } = drag;
  commit(turn, drag.changes);
  setTimeout(() => drag.turn === turn && drag.settled < turn && !drag.held && showWaiting(true), isOnline() ? UNANSWERED_MS : 0);
}
