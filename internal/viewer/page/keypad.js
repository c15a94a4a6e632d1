// The keypad, operated by pointers and by the keyboard.

import { find } from "./scene.js";

/** @import {Key, Send} from "./scene.js" */

const grid = find("#keypad", HTMLElement);

/** @type {Record<string, string>} */
const symbols = {
  UP: "↑", DOWN: "↓", LEFT: "←", RIGHT: "→",
  MINUS: "-", EQUAL: "=", DOT: ".", COMMA: ",", SLASH: "/", BACKSLASH: "\\",
  SEMICOLON: ";", APOSTROPHE: "'", GRAVE: "`", LEFTBRACE: "[", RIGHTBRACE: "]",
  KPASTERISK: "*", KPPLUS: "+", KPMINUS: "-", KPSLASH: "/", KPPLUSMINUS: "±",
  NUMERIC_STAR: "*", NUMERIC_POUND: "#",
};

/**
 * Returns Linux's name for a key of the keyboard.
 * @param {KeyboardEvent} event
 * @returns {string}
 */
function linuxName({ code }) {
  return code
    .replace(/^(Key|Digit|Arrow)/, "")
    .replace(/^(Shift|Control|Alt|Meta)(Left|Right)$/, "$2$1")
    .replace("Control", "Ctrl")
    .replace("Numpad", "KP")
    .replace("Multiply", "Asterisk")
    .replace("KPAdd", "KPPlus")
    .replace("Subtract", "Minus")
    .replace("Divide", "Slash")
    .replace("Escape", "Esc")
    .replace("Period", "Dot")
    .toUpperCase();
}

export class Keypad {
  /** @type {Map<HTMLElement, Key>} */
  #keys = new Map();
  /** @type {Map<string|number, HTMLElement>} the button that each pointer or keyboard key holds */
  #held = new Map();
  #layout = "";
  #send;

  /** @param {Send} send */
  constructor(send) {
    this.#send = send;
    addEventListener("keydown", (event) => this.#onKeyDown(event));
    addEventListener("keyup", (event) => {
      if (this.#held.has(event.code)) event.preventDefault();
      this.#release(event.code);
    });
    addEventListener("pointerup", (event) => this.#release(event.pointerId));
    addEventListener("pointercancel", (event) => this.#release(event.pointerId));
    grid.addEventListener("contextmenu", (event) => event.preventDefault());
  }

  /**
   * Lays the keys out as they are in the matrix, without its empty rows and columns.
   * @param {Key[]} keys
   */
  show(keys) {
    const layout = JSON.stringify(keys);
    if (layout === this.#layout) return;
    this.releaseAll();
    this.#layout = layout;
    this.#keys.clear();
    const rows = [...new Set(keys.map(({ id }) => id >> 3))];
    const columns = [...new Set(keys.map(({ id }) => id & 7))].sort();
    for (const key of keys) {
      const button = this.#button(key);
      button.style.gridArea = `${rows.indexOf(key.id >> 3) + 1} / ${columns.indexOf(key.id & 7) + 1}`;
      this.#keys.set(button, key);
    }
    grid.replaceChildren(...this.#keys.keys());
  }

  releaseAll() {
    for (const holder of this.#held.keys()) this.#release(holder);
  }

  /**
   * @param {Key} key
   * @returns {HTMLElement}
   */
  #button({ name }) {
    const button = document.createElement("button");
    button.textContent = symbols[name] ?? name;
    button.classList.toggle("word", button.textContent.length > 2);
    button.title = name.startsWith("BTN_") ? name : `KEY_${name}`;
    button.ariaLabel = name;
    button.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      button.setPointerCapture(event.pointerId);
      this.#press(event.pointerId, button);
    });
    button.addEventListener("click", (event) => {
      if (event.detail !== 0) return; // only a screen reader's click comes with no pointer
      this.#press("click", button);
      this.#release("click");
    });
    return button;
  }

  /**
   * Returns the button for a key of the keyboard. The typed symbol takes priority over the key's
   * name, since on many layouts # and * share a key with a digit.
   * @param {KeyboardEvent} event
   * @returns {HTMLElement|undefined}
   */
  #buttonFor(event) {
    const name = linuxName(event);
    const keys = [...this.#keys];
    const bySymbol = keys.filter(([, key]) => symbols[key.name] === event.key);
    const candidates = bySymbol.length > 0 ? bySymbol : keys;
    return (candidates.find(([, key]) => key.name === name) ?? bySymbol[0])?.[0];
  }

  /** @param {KeyboardEvent} event */
  #onKeyDown(event) {
    const { target, code } = event;
    const shortcut = event.ctrlKey || event.metaKey || event.altKey;
    const forInput = target instanceof HTMLInputElement && /^(Arrow|Page|Home|End|Space)/.test(code);
    if (event.defaultPrevented || shortcut || forInput || code === "Tab") return;
    const focused = target instanceof HTMLElement && this.#keys.has(target) && (code === "Space" || event.key === "Enter");
    const button = focused ? target : this.#buttonFor(event);
    if (!button) return;
    event.preventDefault();
    if (!event.repeat) this.#press(code, button);
  }

  /**
   * @param {string|number} holder
   * @param {HTMLElement} button
   */
  #press(holder, button) {
    this.#release(holder);
    this.#held.set(holder, button);
    button.classList.add("down");
    this.#send({ op: "press", key: this.#keys.get(button)?.id });
  }

  /** @param {string|number} holder */
  #release(holder) {
    const button = this.#held.get(holder);
    this.#held.delete(holder);
    if (!button || [...this.#held.values()].includes(button)) return;
    button.classList.remove("down");
    this.#send({ op: "release", key: this.#keys.get(button)?.id });
  }
}
