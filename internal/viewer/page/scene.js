// The types of the server's messages, and helpers for the page's elements.

/**
 * All that the page shows; scene.go explains the fields.
 * @typedef {object} Scene
 * @property {string} name
 * @property {string} chip
 * @property {string} bus
 * @property {boolean} emulated
 * @property {boolean} gray
 * @property {boolean} negative
 * @property {Key[]} [keys]
 * @property {boolean} touch
 * @property {string} note
 * @property {number} width
 * @property {number} height
 * @property {string} dots in base64
 * @property {boolean[]} [icons]
 * @property {"on"|"off"|"asleep"|"missing"} state
 * @property {number} contrast
 * @property {number} backlight
 * @property {{contrast?: number, backlight?: number}} settings
 * @property {boolean} dimmable
 * @property {number[][]} [written]
 * @property {number[]} [costs]
 * @property {number} full
 */

/** @typedef {{id: number, name: string}} Key */
/** @typedef {{op: string, key?: number, x?: number, y?: number, level?: number}} Action */
/** @typedef {(action: Action) => void} Send */

/**
 * @template {HTMLElement} T
 * @param {string} selector
 * @param {new () => T} kind
 * @returns {T}
 */
export function find(selector, kind) {
  const element = document.querySelector(selector);
  if (!(element instanceof kind)) throw new Error(`the page has no ${selector}`);
  return element;
}

/**
 * Gives a canvas a size, and returns its context, cleared.
 * @param {HTMLCanvasElement} canvas
 * @param {number} width
 * @param {number} height
 * @returns {CanvasRenderingContext2D}
 */
export function clearCanvas(canvas, width, height) {
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.clearRect(0, 0, width, height);
  return context;
}
