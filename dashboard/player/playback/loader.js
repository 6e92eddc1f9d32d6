// What a player fetches only when it needs it: the numbers of paused moves, and whatever its picture asks for.

import { atRest } from "../server/drag.js";
import { ask, connected, oneAtATime } from "../server/requests.js";
import { PICTURES } from "../pictures.js";
import { unpack } from "../common/unpack.js";

const FRAMES_AROUND = [0, 1, -1, 2];

export class Loader {
  /** @param {any} player */
  constructor(player) {
    this.player = player;
    /** Each recording's backdrop. It is kept, with whatever the picture added, until the server sends another. @type {Message[]} */
    this.backdrops = [];
    /** @type {number | null} */
    this.backdropsId = null;
    /** Questions asked about this recording, so that an unanswered one is not repeated on every frame. @type {Set<string>} */
    this.asked = new Set();
    /** The newest request of each kind, and what takes its answer. @type {Record<string, [Message, (answer: Message) => void]>} */
    this.wanted = {};
    this.busy = false;
    this.fetch = oneAtATime(async () => {
      for (const want of Object.keys(this.wanted)) await this.fetchOne(want);
      this.busy = Object.keys(this.wanted).length > 0;
    });
  }

  /** The record with whatever parts the server left out and this player lacks; null if they are not to be had. @param {Message} record */
  async complete(record) {
    const lacks = (!record.recordings && record.id !== this.player.record?.id) || (!record.backdrops && record.backdropsId !== this.backdropsId);
    if (!lacks) return record;
    const parts = await ask({ want: "parts", key: record.key, id: record.id });
    return parts.recordings ? { ...record, ...parts } : null;
  }

  /** A new record's recordings, each with its backdrop. @param {Message} record @returns {Message[]} */
  recordings(record) {
    if (record.backdropsId !== this.backdropsId) [this.backdropsId, this.backdrops] = [record.backdropsId, unpack(record.backdrops)];
    this.asked.clear();
    const { Recording } = PICTURES[record.picture];
    return unpack(record.recordings).map((/** @type {Message} */ fields, /** @type {number} */ index) => new Recording({ ...fields, ...this.backdrops[index] }));
  }

  /** @param {Message[]} moves rows by frame, for each recording */
  take(moves) {
    moves.forEach((byFrame, index) => {
      for (const [frame, rows] of Object.entries(byFrame)) this.player.panels[index].recording.frames[frame].rows = rows;
    });
  }

  /** Requests the moves around each panel's frame. While a slider is held, its answers bring the paused frame's. */
  moves() {
    const frames = this.player.panels.map((/** @type {any} */ { recording, state }) =>
      FRAMES_AROUND.slice(0, state.waiting || !atRest() ? 1 : undefined)
        .map((step) => state.index + step)
        .filter((index) => recording.frames[index]?.count && !recording.frames[index].rows),
    );
    if (frames.flat().length) this.want("moves", { frames }, (answer) => this.take(answer.moves ?? []));
  }

  /** Asks `answer` in pictures.py, for every lane. @param {Message} details @param {(recording: Message, answer: any) => void} take */
  askPicture(details, take) {
    this.want("picture", details, ({ answers = [] }) => {
      for (const [index, answer] of answers.entries()) if (answer) take(this.player.panels[index].recording, answer);
      if (answers.length && answers.every(Boolean)) this.asked.delete(JSON.stringify(details)); // the picture may drop it and ask again
    });
  }

  /** @param {string} want @param {Message} details @param {(answer: Message) => void} take */
  want(want, details, take) {
    if (!connected() || this.asked.has(JSON.stringify(details))) return;
    this.wanted[want] = [details, take];
    this.busy = true;
    this.fetch();
  }

  /** @param {string} want */
  async fetchOne(want) {
    const [[details, take], { key, id }] = [this.wanted[want], this.player.record];
    delete this.wanted[want];
    this.asked.add(JSON.stringify(details));
    const answer = await ask({ want, key, id, ...details });
    if (id !== this.player.record.id) return;
    take(answer);
    this.player.requestFrame();
  }
}
