// The touch panel, operated by one pointer at a time or by the keyboard.

import { find } from "./scene.js";

/** @import {Scene, Send} from "./scene.js" */

const surface = find("#surface", HTMLElement);
const marker = find("#pen", HTMLElement);

/** @type {Record<string, number[]>} */
const arrows = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const arrowStep = 4; // dots, or one with Shift

export class Pen {
  /** @type {number|"Space"|null} the pointer or the key that holds it down */
  #holder = null;
  #enabled = false;
  #size = [0, 0];
  #at = [0, 0];
  #send;

  /** @param {Send} send */
  constructor(send) {
    this.#send = send;
    surface.addEventListener("pointerdown", (event) => {
      if (!this.#enabled || this.#holder !== null || event.button !== 0) return;
      surface.setPointerCapture(event.pointerId);
      this.#holder = event.pointerId;
      this.#follow(event);
    });
    surface.addEventListener("pointermove", (event) => this.#follow(event));
    surface.addEventListener("lostpointercapture", (event) => {
      if (event.pointerId === this.#holder) this.lift();
    });
    surface.addEventListener("contextmenu", (event) => {
      if (this.#holder !== null) event.preventDefault();
    });
    surface.addEventListener("keydown", (event) => this.#onKeyDown(event));
    surface.addEventListener("keyup", (event) => {
      if (event.code === this.#holder) this.lift();
    });
    surface.addEventListener("blur", () => {
      if (this.#holder === "Space") this.lift();
    });
  }

  /** @param {Scene} scene */
  show({ touch, width, height }) {
    if (touch === this.#enabled && width === this.#size[0] && height === this.#size[1]) return;
    this.lift();
    this.#enabled = touch;
    this.#size = [width, height];
    this.#move(width / 2, height / 2);
    for (const [name, value] of Object.entries({ tabindex: "0", role: "application", "aria-label": "Touch panel" })) {
      if (touch) surface.setAttribute(name, value);
      else surface.removeAttribute(name);
    }
  }

  lift() {
    if (this.#holder !== null) this.#send({ op: "lift" });
    this.#holder = null;
  }

  /** @param {PointerEvent} event */
  #follow(event) {
    if (event.pointerId !== this.#holder) return;
    const box = surface.getBoundingClientRect();
    this.#move(((event.clientX - box.left) / box.width) * this.#size[0], ((event.clientY - box.top) / box.height) * this.#size[1]);
  }

  /** @param {KeyboardEvent} event */
  #onKeyDown(event) {
    const arrow = arrows[event.code];
    if (!arrow && event.code !== "Space") return;
    event.preventDefault();
    if (!arrow && !event.repeat) this.#holder ??= "Space";
    const [dx, dy] = (arrow ?? [0, 0]).map((d) => d * (event.shiftKey ? 1 : arrowStep));
    this.#move(this.#at[0] + dx, this.#at[1] + dy);
  }

  /** @param {...number} to x and y, in dots */
  #move(...to) {
    this.#at = to.map((value, i) => Math.min(Math.max(Math.floor(value), 0), this.#size[i] - 1));
    const [x, y] = this.#at;
    marker.style.left = `${(100 * (x + 0.5)) / this.#size[0]}%`;
    marker.style.top = `${(100 * (y + 0.5)) / this.#size[1]}%`;
    if (this.#holder !== null) this.#send({ op: "touch", x, y });
  }
}
