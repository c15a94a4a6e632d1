// Keeps the connection, and passes each scene to the parts of the page.

import { addOutlines, drawGlass, drawOutlines } from "./glass.js";
import { Keypad } from "./keypad.js";
import { drawPlot } from "./plot.js";
import { find } from "./scene.js";
import { Pen } from "./touch.js";

/** @import {Action, Scene} from "./scene.js" */

const main = find("main", HTMLElement);
const state = find("#state", HTMLElement);
const contrast = find("#contrast", HTMLInputElement);
const dimmer = find("#dimmer", HTMLInputElement);
const light = find("#light", HTMLInputElement);
const sleep = find("#sleep", HTMLInputElement);
const outline = find("#outline", HTMLInputElement);

const states = { on: "live", off: "display off", asleep: "asleep", missing: "the panel does not answer" };
const retryAfter = 2000; // ms
const outlineEvery = 80; // ms, while they fade

/** @type {WebSocket|null} */
let socket = null;
/** @type {Scene|null} */
let scene = null;
/** @type {Scene|null} the one on the screen */
let drawn = null;
let drawScheduled = false;
let retryTimer = 0;
let fadeTimer = 0;

/** @param {Action} action */
function send(action) {
  if (socket?.readyState === WebSocket.OPEN) socket.send(JSON.stringify(action));
}

const keypad = new Keypad(send);
const pen = new Pen(send);

function releaseAll() {
  keypad.releaseAll();
  pen.lift();
}

/**
 * @param {string} selector
 * @param {string} text
 */
function setText(selector, text) {
  const element = find(selector, HTMLElement);
  if (element.textContent !== text) element.textContent = text;
}

/** @param {Scene} s */
function describe(s) {
  document.title = `raiofb ${s.name}`;
  setText("#name", s.name);
  setText("#about", [s.chip, `${s.width}×${s.height}`, s.gray && "4 grays", `${s.bus} bus`, s.emulated && "emulated"].filter(Boolean).join(" · "));
  setText("#note", s.note);
  setText("#state", states[s.state]);
  state.className = s.state;
  main.className = "";
  const lit = "backlight" in s.settings;
  const parts = {
    main: true, "#side": s.emulated, "#traffic": s.emulated, "#keys": s.keys, "#note": s.note, "#touch-hint": s.touch,
    "#contrast-row": "contrast" in s.settings, "#dimmer-row": lit && s.dimmable, "#light-row": lit && !s.dimmable,
  };
  for (const [selector, shown] of Object.entries(parts)) find(selector, HTMLElement).hidden = !shown;
}

/**
 * Moves a control only when its setting changes, so that it does not fight the user.
 * @param {Scene} s
 * @param {Scene|null} before
 */
function setControls(s, before) {
  if (s.state !== before?.state) sleep.checked = s.state === "asleep";
  if (s.settings.contrast !== before?.settings.contrast && !contrast.matches(":active")) contrast.value = `${s.settings.contrast}`;
  if (s.settings.backlight !== before?.settings.backlight && !dimmer.matches(":active")) {
    dimmer.value = `${s.settings.backlight}`;
    light.checked = s.settings.backlight !== 0;
  }
}

function draw() {
  drawScheduled = false;
  if (!scene) return;
  if (scene !== drawn) {
    describe(scene);
    setControls(scene, drawn);
    keypad.show(scene.keys ?? []);
    pen.show(scene);
    drawGlass(scene);
    if (scene.emulated) drawPlot(scene);
    drawn = scene;
  }
  clearTimeout(fadeTimer);
  if (drawOutlines(scene)) fadeTimer = setTimeout(scheduleDraw, outlineEvery);
}

function scheduleDraw() {
  if (!drawScheduled) requestAnimationFrame(draw);
  drawScheduled = true;
}

/** Closes any connection, and opens a new one if the page is visible. A hidden page costs nothing. */
function connect() {
  clearTimeout(retryTimer);
  releaseAll();
  socket?.close();
  socket = null;
  if (document.hidden) return;
  const opened = new WebSocket(`ws://${location.host}${location.pathname.replace(/[^/]*$/, "live")}`);
  socket = opened;
  opened.addEventListener("message", (event) => {
    scene = /** @type {Scene} */ (JSON.parse(event.data));
    if (outline.checked && scene.written) addOutlines(scene.written);
    scheduleDraw();
  });
  opened.addEventListener("close", (event) => {
    if (opened !== socket) return;
    scene = null;
    drawn = null;
    setText("#state", event.reason || "no connection: raiofb has stopped, has a new address, or has too many pages open");
    state.className = "";
    main.className = "stale";
    retryTimer = setTimeout(connect, retryAfter);
  });
}

contrast.addEventListener("input", () => send({ op: "contrast", level: contrast.valueAsNumber }));
dimmer.addEventListener("input", () => send({ op: "backlight", level: dimmer.valueAsNumber }));
light.addEventListener("change", () => send({ op: "backlight", level: light.checked ? 100 : 0 }));
sleep.addEventListener("change", () => send({ op: sleep.checked ? "sleep" : "wake" }));

// After a click on the panel, the keyboard's Enter and arrows are the keypad's.
for (const selector of ["#surface", "#keypad"]) {
  find(selector, HTMLElement).addEventListener("mousedown", (event) => {
    event.preventDefault();
    if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
  });
}
addEventListener("blur", releaseAll);
addEventListener("resize", () => {
  drawn = null;
  scheduleDraw();
});
document.addEventListener("visibilitychange", connect);
connect();
