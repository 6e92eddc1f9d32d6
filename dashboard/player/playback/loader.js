// What a player fetches only when it needs it: the numbers of paused moves, and the contours of a zoom.

import { atRest } from "../server/drag.js";
import { ask, connected, oneAtATime } from "../server/requests.js";
import { unpack } from "../common/unpack.js";

/** @typedef {import("../server/requests.js").Message} Message */

const FRAMES_AROUND = [0, 1, -1, 2];
const MOST_TILES = 40;

export class Loader {
  /** @param {any} player */
  constructor(player) {
    this.player = player;
    /** Each film's tiles, the whole box first. They outlast a film for as long as the landscape does. @type {Message[][]} */
    this.tiles = [];
    /** @type {number | null} */
    this.groundsId = null;
    /** Questions asked about this film, so that an unanswered one is not repeated on every frame. @type {Set<string>} */
    this.asked = new Set();
    /** @type {Record<string, Message>} */
    this.wanted = {};
    this.busy = false;
    this.fetch = oneAtATime(async () => {
      for (const want of Object.keys(this.wanted)) await this.fetchOne(want);
      this.busy = Object.keys(this.wanted).length > 0;
    });
  }

  /** The record with whatever parts the server left out and this player lacks; null if they are not to be had. @param {Message} record */
  async complete(record) {
    const lacks = (!record.films && record.id !== this.player.record?.id) || (!record.grounds && record.groundsId !== this.groundsId);
    if (!lacks) return record;
    const parts = await ask({ want: "parts", key: record.key, id: record.id });
    return parts.films ? { ...record, ...parts } : null;
  }

  /** A new record's films, each with its tiles. @param {Message} record @returns {Message[]} */
  films(record) {
    if (record.groundsId !== this.groundsId) {
      this.groundsId = record.groundsId;
      this.tiles = unpack(record.grounds).map((/** @type {Message} */ tile, /** @type {number} */ index) => [tile, ...(record.closeUps?.[index] ?? [])]);
    }
    this.asked.clear();
    return unpack(record.films).map((/** @type {Message} */ film, /** @type {number} */ index) => ({ ...film, tiles: this.tiles[index] }));
  }

  /** @param {Message[]} moves rows by frame, for each film */
  take(moves) {
    moves.forEach((byFrame, index) => {
      for (const [frame, rows] of Object.entries(byFrame)) this.player.panels[index].reel.frames[frame].rows = rows;
    });
  }

  /** The moves around each panel's frame. While a slider is held, its answers bring the paused frame's. */
  moves() {
    const frames = this.player.panels.map((/** @type {any} */ { reel, state }) =>
      FRAMES_AROUND.slice(0, state.waiting || !atRest() ? 1 : undefined)
        .map((step) => state.index + step)
        .filter((index) => reel.frames[index]?.count && !reel.frames[index].rows),
    );
    if (frames.flat().length) this.want("moves", { frames });
  }

  /** Finer contours of a window, which join each film's `tiles`. @param {number[]} window */
  sharpen(window) {
    if (atRest() && !this.tiles[0].some((tile) => String(tile.asked ?? tile.window) === String(window))) this.want("tiles", { window });
  }

  /** @param {string} want @param {Message} details */
  want(want, details) {
    if (!connected() || this.asked.has(JSON.stringify(details))) return;
    this.wanted[want] = details;
    this.busy = true;
    this.fetch();
  }

  /** @param {string} want */
  async fetchOne(want) {
    const [details, { key, id }] = [this.wanted[want], this.player.record];
    delete this.wanted[want];
    this.asked.add(JSON.stringify(details));
    const answer = await ask({ want, key, id, ...details });
    if (id !== this.player.record.id) return;
    this.take(answer.moves ?? []);
    answer.tiles?.forEach((/** @type {Message} */ tile, /** @type {number} */ index) => {
      if (this.tiles[index].push({ ...tile, asked: details.window }) > MOST_TILES) this.tiles[index].splice(1, 1);
      this.asked.delete(JSON.stringify(details));
    });
    this.player.requestFrame();
  }
}
