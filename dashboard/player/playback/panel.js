// One run on screen: its picture, and the sentence for the current move. Each kind of picture extends this class.

import { el } from "../common/dom.js";
import { Narration } from "../moves/narration.js";

export class Panel {
  /** @param {Message} recording @param {any} player @param {boolean} compact for a lane of a race */
  constructor(recording, player, compact) {
    this.recording = recording;
    this.player = player;
    this.node = el(".sl-panel");
    this.status = el(".sl-zoom-bar"); // beside the lane's title, or the controls
    this.narration = new Narration(compact);
    /** What was last drawn. @type {Message} */
    this.state = {};
  }

  /** Takes another run of the same algorithm on the same problem. @param {Message} recording */
  load(recording) {
    this.recording = recording;
  }

  /** @param {number} position @param {Message} theme @param {Message} options */
  update(position, theme, options) {
    const state = (this.state = this.recording.state(position));
    this.show(theme, options);
    this.draw(theme, options);
    if (!(options.explaining && state.waiting && this.player.loader.busy)) this.narration.draw(state, this.recording, theme, options);
  }

  /** Brings the backdrop up to date, on every frame. It must be quick if nothing changed. @param {Message} _theme @param {Message} _options */
  show(_theme, _options) {}

  /** Draws `state` over the backdrop. @param {Message} _theme @param {Message} _options */
  draw(_theme, _options) {}

  destroy() {}
}
