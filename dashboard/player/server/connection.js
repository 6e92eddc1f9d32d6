// Whether the server can be reached, and a notice for as long as a change is waiting for it.

import { rerunFromLink } from "./address.js";
import { el } from "../common/dom.js";

const STATE = "data-test-connection-state"; // Streamlit tells a component of its connection in no other way.
const NOTICE = "The server does not answer, so your last change has not run yet. It will run when the server is back.";

const app = () => document.querySelector(`[${STATE}]`);
export const isOnline = () => app()?.getAttribute(STATE) === "CONNECTED";

/** Sends "change" when the connection is lost or found. */
export const connection = new EventTarget();

/** @returns {Promise<unknown>} */
export const whenOnline = () => new Promise((resolve) => (isOnline() ? resolve(null) : connection.addEventListener("change", resolve, { once: true })));

/** After a restart or a long sleep the server has forgotten this tab, and Streamlit would not notice. */
export function watchConnection() {
  let online = true;
  const observer = new MutationObserver(() => {
    if (online === isOnline()) return;
    online = !online;
    if (online) rerunFromLink();
    connection.dispatchEvent(new Event("change"));
  });
  observer.observe(app() ?? document.body, { attributeFilter: [STATE] });
}

/** @param {boolean} waiting */
export function showWaiting(waiting) {
  const notice = document.querySelector(".sl-waiting");
  if (!waiting) notice?.remove();
  else if (!notice) document.body.append(el(".sl-waiting", { role: "alert" }, NOTICE));
}
