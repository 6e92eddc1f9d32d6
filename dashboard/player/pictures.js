// The table of pictures, and what each must bring. pictures.py is the server's table.

import { LandscapeControls } from "./landscape/controls.js";
import { LandscapePanel } from "./landscape/panel.js";
import { LandscapeRecording } from "./landscape/recording.js";

/**
 * @typedef {object} Controls What the lanes of a player share. Their choices go in the player's `settings`.
 * @property {HTMLElement} node The bar of controls.
 * @property {HTMLElement} legend
 * @property {HTMLElement | null} note Goes under the legend.
 * @property {Message} panes More tabs beside a single run, by name.
 * @property {Record<string, () => void>} keys Actions by key, which `keysHelp` describes.
 * @property {string} keysHelp
 * @property {(recordings: Message[]) => boolean} suits Whether these can be loaded without building the player again.
 * @property {() => void} open Takes the view that a new record asks for.
 * @property {() => Record<string, string>} link The view in a link's keys, which `opening` in pictures.py reads.
 * @property {(explaining: boolean) => void} draw
 * @property {() => void} destroy
 * @typedef {object} Picture
 * @property {typeof import("./playback/recording.js").Recording} Recording
 * @property {typeof import("./playback/panel.js").Panel} Panel
 * @property {new (player: any, panels: any[]) => Controls} Controls
 */

/** By the picture's name. @type {Record<string, Picture>} */
export const PICTURES = {
  landscape: { Recording: LandscapeRecording, Panel: LandscapePanel, Controls: LandscapeControls },
};
