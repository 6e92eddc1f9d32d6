// What the visitor is holding. The page follows it at once, and Streamlit hears of it when it is let go.

import { connection, isOnline, showWaiting } from "./connection.js";
import { ask, commit, oneAtATime, pause } from "./line.js";

const RETRY_MS = 30;
const UNANSWERED_MS = 3000;

/**
 * @typedef {import("./line.js").Message} Message
 * @typedef {{ update: (record: Message) => unknown, place?: () => Message | null }} View
 */

/** The views on the page, by key. @type {Map<string, View>} */
export const views = new Map();

export const hand = {
  held: false,
  /** How often it has let go, and how many of those times the page has caught up with. */
  turn: 0,
  settled: 0,
  /** What differs from the page that Streamlit last drew, by field. @type {Record<string, string>} */
  changes: {},
  /** @type {(note: string) => void} */
  tell: () => {},
};

export const atRest = () => !hand.held && hand.settled >= hand.turn;

/** Whether a record from Streamlit is still current, or a later move has overtaken it. @param {Message} record */
export function isCurrent({ turn = 0 }) {
  if (hand.held || turn < hand.turn) return false;
  Object.assign(hand, { turn, settled: turn, changes: {} });
  showWaiting(false);
  return true;
}

/** A new session knows the page's link, but neither the count of turns nor a change that was still on its way. */
export function startSession() {
  if (hand.turn && !hand.held) commit(++hand.turn, hand.changes);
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

const rehearse = oneAtATime(async () => {
  if (!hand.held) return;
  const place = [...views.values()].map((view) => view.place?.()).find(Boolean);
  const answer = await ask({ want: "rehearsal", changes: hand.changes, place }, () => hand.held && hand.tell("No answer from the server"));
  if (atRest()) return;
  hand.tell(hand.held ? (answer.note ?? "") : "");
  if (answer.later) await pause(RETRY_MS).then(() => void rehearse());
  if (!answer.views) return;
  rewrite(answer.texts);
  await Promise.all(Object.entries(answer.views).map(([key, record]) => views.get(key)?.update({ ...record, key })));
});

/**
 * @param {Record<string, string>} changes
 * @param {(note: string) => void} tell is told why the page cannot follow, if it cannot
 */
export function hold(changes, tell = () => {}) {
  Object.assign(hand, { held: true, tell, changes: { ...hand.changes, ...changes } });
  rehearse();
}

/** @param {Record<string, string>} changes */
export function letGo(changes = {}) {
  if (!hand.held && !Object.keys(changes).length) return;
  Object.assign(hand, { held: false, turn: hand.turn + 1, changes: { ...hand.changes, ...changes } });
  hand.tell("");
  const { turn } = hand;
  commit(turn, hand.changes);
  setTimeout(() => hand.turn === turn && hand.settled < turn && !hand.held && showWaiting(true), isOnline() ? UNANSWERED_MS : 0);
}
