// Questions to the server, by its route where it has one and else through Streamlit. See live/requests.py.

import { otherLinks } from "./address.js";
import { whenOnline } from "./connection.js";
import { unpack } from "../common/unpack.js";

const PATIENCE_MS = 10_000;
const RETRY_MS = [200, 500, 1000, 2000, 4000, 8000];

/** @typedef {Record<string, any>} Message */

/** @type {{ token: string, address: string | null, send: (name: string, value: Message) => void } | null} */
let session = null;
/** @type {{ number: number, settle: (answer: Message) => void } | null} */
let awaited = null;
/** @type {Promise<Message | null>} */
let queue = Promise.resolve(null);
let asked = Date.now(); // so that no number is used again after a reload

/**
 * Takes the session's record, which may carry an answer. Returns whether it comes from a new session.
 * @param {Message} record
 * @param {(name: string, value: Message) => void} send
 */
export function hear({ token, address, number, answer }, send) {
  const isNew = token !== session?.token;
  session = { token, address, send };
  if (isNew) send("greeting", { token, links: otherLinks() });
  if (awaited && awaited.number === number) awaited.settle(unpack(answer));
  return isNew;
}

/** False in an offline page. */
export const connected = () => session !== null;

/** @param {Message} question @returns {Promise<Message | null>} */
function throughStreamlit(question) {
  return new Promise((settle) => {
    awaited = { number: ++asked, settle };
    setTimeout(settle, PATIENCE_MS, null);
    session?.send("ask", { ...question, number: asked });
  });
}

/** Null if the question did not reach this tab's session. @param {Message} question @returns {Promise<Message | null>} */
async function askOnce(question) {
  if (!session?.address) return await (queue = queue.then(() => throughStreamlit(question)));
  try {
    const reply = await fetch(new URL(session.address, document.baseURI), { method: "POST", body: JSON.stringify(question) });
    const answer = reply.ok ? unpack(new Uint8Array(await reply.arrayBuffer())) : null;
    return answer?.unknown ? null : answer;
  } catch {
    return null;
  }
}

/**
 * A question that fails is asked again. The answer is empty if there is none to be had.
 * @param {Message} question
 * @param {() => void} failed is called after each failure
 * @returns {Promise<Message>}
 */
export async function ask(question, failed = () => {}) {
  if (!session) return {};
  for (const wait of RETRY_MS) {
    const answer = await askOnce(question);
    if (answer) return answer;
    failed();
    await pause(wait).then(whenOnline);
  }
  return {};
}

/** Makes changes part of the page and its link. @param {number} turn @param {Record<string, string>} changes */
export function commit(turn, changes) {
  session?.send("commit", { turn, changes, token: session.token });
}

/**
 * Wraps a job so that one runs at a time, and calls made meanwhile lead to one more run.
 * @param {() => Promise<void>} job
 */
export function oneAtATime(job) {
  let [running, again] = [false, false];
  return async () => {
    again = true;
    if (running) return;
    running = true;
    try {
      while (again) {
        again = false;
        await job();
      }
    } finally {
      running = false;
    }
  };
}

/** @param {number} milliseconds */
export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
