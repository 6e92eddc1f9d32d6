// Play, pause, step, scrub and speed, by mouse and by keyboard.

import { el, menu, segments, setText } from "../common/dom.js";

export const SPEEDS = [
  { label: "1 move in 3 s", moves: 1 / 3 },
  { label: "1 move/s", moves: 1 },
  { label: "5 moves/s", moves: 5 },
  { label: "1 iteration/s", frames: 1 },
  { label: "3 iterations/s", frames: 3 },
  { label: "10 iterations/s", frames: 10 },
  { label: "30 iterations/s", frames: 30 },
];
const UNITS = ["Move", "Phase", "Iteration"];
const SLIDER_STEPS = 10000;
const ICONS = {
  Play: "M4 2l10 6-10 6z",
  Pause: "M3 2h4v12H3zM9 2h4v12H9z",
  "Step back": "M3 3h2v10H3zM13 3v10L6 8z",
  "Step forward": "M11 3h2v10h-2zM3 3v10l7-5z",
};
const KEYS = "Space plays and pauses. ← and → step. M, P and I choose the step. + and − change the speed. Home and End jump.";

function setIcon(button, name) {
  if (button.ariaLabel === name) return;
  button.ariaLabel = button.title = name;
  button.innerHTML = `<svg viewBox="0 0 16 16" aria-hidden="true"><path d="${ICONS[name]}"/></svg>`;
}

function iconButton(name, onclick) {
  const button = el("button.sl-icon", { type: "button", onclick });
  setIcon(button, name);
  return button;
}

export class Transport {
  constructor(player) {
    const { settings } = (this.player = player);
    this.play = iconButton("Play", () => player.toggle());
    this.play.classList.add("sl-play");
    this.units = segments("Step by", UNITS, settings.step, (unit) => (settings.step = unit));
    this.speed = menu("Speed", SPEEDS.map((speed) => speed.label), settings.speed, (index) => player.set({ speed: index }));
    const oninput = () => player.scrub(this.slider.value / SLIDER_STEPS);
    this.slider = el("input", { type: "range", max: SLIDER_STEPS, "aria-label": "Position in the run", oninput });
    this.counter = el("span.sl-counter");
    const steps = [iconButton("Step back", () => player.step(-1)), iconButton("Step forward", () => player.step(1))];
    this.node = el(".sl-transport", { title: `${KEYS} ${player.layout.controls.keysHelp}` }, this.play, ...steps, this.units, this.slider, this.counter, this.speed);
    this.onKey = (event) => this.press(event);
    document.addEventListener("keydown", this.onKey);
  }

  press(event) {
    const { player } = this;
    const { target } = event;
    const inside = player.node.contains(target);
    const elsewhere = !inside && (target.closest("input, textarea, select, button, a, summary, [role=slider], [role=dialog], [role=listbox], [role=tab]") || document.querySelector(".sl-player") !== player.node);
    const native = inside && (target.matches("select") || (event.key === " " && target.matches("button, [type=checkbox]")));
    if (elsewhere || native || event.ctrlKey || event.metaKey || event.altKey) return;
    const faster = (change) => player.set({ speed: Math.max(0, Math.min(player.settings.speed + change, SPEEDS.length - 1)) });
    const actions = {
      " ": () => player.toggle(),
      arrowright: () => player.step(1),
      arrowleft: () => player.step(-1),
      ...player.layout.controls.keys,
      home: () => player.scrub(0),
      end: () => player.scrub(1),
      "+": () => faster(1),
      "=": () => faster(1),
      "-": () => faster(-1),
      ...Object.fromEntries(UNITS.map((unit) => [unit[0].toLowerCase(), () => this.units.choose(unit)])),
    };
    const action = actions[event.key.toLowerCase()];
    if (!action) return;
    event.preventDefault();
    action();
  }

  draw(playing, share, text) {
    setIcon(this.play, playing ? "Pause" : "Play");
    this.slider.value = share * SLIDER_STEPS;
    this.slider.ariaValueText = text;
    if (document.activeElement !== this.speed) this.speed.value = this.player.settings.speed;
    setText(this.counter, text);
  }

  destroy() {
    document.removeEventListener("keydown", this.onKey);
  }
}
