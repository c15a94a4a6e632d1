// Draws the dots as an STN panel shows them, and outlines what was sent.

import { clearCanvas, find } from "./scene.js";

/** @import {Scene} from "./scene.js" */

const stage = find("#stage", HTMLElement);
const bezel = find("#bezel", HTMLElement);
const backlight = find("#window", HTMLElement);
const surface = find("#surface", HTMLElement);
const glass = find("#glass", HTMLCanvasElement);
const icons = find("#icons", HTMLCanvasElement);
const outlines = find("#outlines", HTMLCanvasElement);

// The colours of the ground and of a dot, with the backlight off and on.
const yellowGreen = { ground: [[112, 126, 88], [178, 204, 62]], dot: [[20, 28, 32], [16, 36, 34]] };
const blue = { ground: [[14, 18, 52], [30, 66, 214]], dot: [[64, 72, 104], [226, 238, 255]] };

const largestDot = 7; // in CSS pixels
const outlineDuration = 300; // ms

/** @type {{boxes: number[][], at?: number}[]} the latest updates, and when each was first outlined */
let sent = [];
/** What the canvas shows: the settings that decide how a dot looks, and the packed dots. */
let painted = { style: "", packed: "" };

/**
 * @param {number[][]} colours with the light off and on
 * @param {number} light
 * @returns {number[]}
 */
function underBacklight([off, on], light) {
  return off.map((value, i) => Math.round(value + (on[i] - value) * Math.sqrt(light)));
}

/**
 * Returns the opacity, 0 to 1, of a dot of each level. Too little contrast fades
 * the dots that are on, and too much darkens those that are off.
 * @param {Scene} scene
 * @returns {number[]}
 */
function opacities(scene) {
  const driven = scene.state !== "off" && scene.state !== "asleep";
  const drive = driven ? scene.contrast : 0;
  const off = 0.02 + 0.08 * Math.min(drive, 0.5) + 2.8 * Math.max(drive - 0.5, 0) ** 2;
  const on = Math.max(off, Math.min(0.97, 0.94 * (2 * drive) ** 1.5));
  return [0, 1, 2, 3].map((level) => off + ((on - off) * level) / 3);
}

/**
 * Sizes the glass to the window, and returns the canvas pixels for a dot. Where
 * there is room, a dot is a whole number of the screen's pixels.
 * @param {Scene} scene
 * @returns {number}
 */
function fit(scene) {
  const rim = bezel.offsetWidth - surface.offsetWidth;
  const tallest = Math.max(innerHeight - 250, 0.7 * innerHeight);
  const room = devicePixelRatio * Math.min((stage.clientWidth - rim) / scene.width, tallest / scene.height, largestDot);
  const pixels = room >= 2 ? Math.floor(room) : Math.max(room, 0.1);
  surface.style.width = `${(scene.width * pixels) / devicePixelRatio}px`;
  surface.style.height = `${(scene.height * pixels) / devicePixelRatio}px`;
  return Math.ceil(pixels);
}

/**
 * Returns the first and last rows in which two pictures of the same size differ.
 * @param {string} a
 * @param {string} b
 * @param {number} width
 * @returns {number[]}
 */
function changedRows(a, b, width) {
  let first = 0;
  let last = a.length - 1;
  while (first < last && a[first] === b[first]) first++;
  while (last > first && a[last] === b[last]) last--;
  return [Math.floor((4 * first) / width), Math.floor((4 * last + 3) / width)];
}

/**
 * Returns some rows of dots, with the gaps between their electrodes and the shadow
 * that they cast on the reflector.
 * @param {(x: number, y: number) => number} opacityAt of a dot
 * @param {number[]} colour
 * @param {{width: number, top: number, rows: number, scale: number}} part
 * @returns {ImageData}
 */
function paint(opacityAt, [red, green, blue], { width, top, rows, scale }) {
  const image = new ImageData(width * scale, rows * scale);
  const data = image.data;
  const gap = scale === 1 ? 1 : 1 - Math.min(0.1 * scale - 0.06, 0.6);
  const depth = scale >> 1; // of the shadow
  for (let py = 0, i = 0; py < image.height; py++) {
    const y = top + Math.floor(py / scale);
    const down = py % scale;
    const above = Math.max(y - Number(down < depth), 0);
    for (let x = 0; x < width; x++) {
      const own = opacityAt(x, y);
      const fromLeft = opacityAt(Math.max(x - 1, 0), above);
      const fromAbove = opacityAt(x, above);
      for (let across = 0; across < scale; across++) {
        const dot = across === scale - 1 || down === scale - 1 ? own * gap : own;
        data[i++] = red;
        data[i++] = green;
        data[i++] = blue;
        data[i++] = 255 * (dot + (1 - dot) * 0.16 * (across < depth ? fromLeft : fromAbove));
      }
    }
  }
  return image;
}

/** @param {Scene} scene */
export function drawGlass(scene) {
  const { width, height, icons: row } = scene;
  const tint = scene.negative ? blue : yellowGreen;
  const colour = underBacklight(tint.dot, scene.backlight);
  const opacity = opacities(scene);
  backlight.style.backgroundColor = `rgb(${underBacklight(tint.ground, scene.backlight).join(" ")})`;
  icons.hidden = !row;
  if (row) {
    const image = paint((x) => opacity[row[x] ? 3 : 0], colour, { width: row.length, top: 0, rows: 1, scale: 1 });
    clearCanvas(icons, row.length, 1).putImageData(image, 0, 0);
  }

  const scale = fit(scene);
  const packed = atob(scene.dots);
  const style = [width, height, scale, colour, opacity].join();
  let top = 0;
  let last = height;
  if (style === painted.style) [top, last] = changedRows(packed, painted.packed, width);
  else clearCanvas(glass, width * scale, height * scale);
  painted = { style, packed };
  const rows = Math.min(last + 2, height) - top; // a shadow reaches the next row
  const image = paint((x, y) => {
    const i = y * width + x;
    return opacity[(packed.charCodeAt(i >> 2) >> (2 * (i & 3))) & 3];
  }, colour, { width, top, rows, scale });
  glass.getContext("2d")?.putImageData(image, 0, top * scale);
}

/** @param {number[][]} boxes x, y, width and height, in dots */
export function addOutlines(boxes) {
  sent = [...sent.slice(-1), { boxes }];
}

/**
 * Draws the outlines of the last two updates, fading.
 * @param {Scene} scene
 * @returns {boolean} whether any is left
 */
export function drawOutlines(scene) {
  if (sent.length === 0) return false;
  const now = performance.now();
  const scale = glass.width / scene.width;
  const context = clearCanvas(outlines, glass.width, glass.height);
  const colour = scene.negative ? "#ffb020" : "#e0261c";
  context.fillStyle = colour;
  context.strokeStyle = colour;
  for (const update of sent) update.at ??= now;
  sent = sent.filter(({ at = now }) => now - at < outlineDuration);
  sent.forEach(({ boxes, at = now }, i) => {
    const strength = (i === sent.length - 1 ? 1 : 0.3) * (1 - ((now - at) / outlineDuration) ** 2);
    context.beginPath();
    for (const [x, y, w, h] of boxes) context.rect(x * scale + 0.5, y * scale + 0.5, w * scale - 1, h * scale - 1);
    context.globalAlpha = 0.15 * strength;
    context.fill();
    context.globalAlpha = 0.8 * strength;
    context.stroke();
  });
  return sent.length > 0;
}
