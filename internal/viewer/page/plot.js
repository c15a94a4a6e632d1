// Plots the bus cycles of the latest frames against those of a full redraw.

import { clearCanvas, find } from "./scene.js";

/** @import {Scene} from "./scene.js" */

const plot = find("#plot", HTMLCanvasElement);
const caption = find("#cost", HTMLElement);

const slots = 120; // the frames that the daemon keeps

/** @param {Scene} scene */
export function drawPlot({ costs = [], full }) {
  const ratio = devicePixelRatio;
  const context = clearCanvas(plot, Math.round(plot.clientWidth * ratio), Math.round(plot.clientHeight * ratio));
  const { width, height } = plot;
  const perCycle = (height - 16 * ratio) / Math.max(full, ...costs);
  const slot = width / slots;
  costs.forEach((cycles, i) => {
    const bar = Math.max(cycles * perCycle, ratio);
    const left = Math.round(width - (costs.length - i) * slot);
    context.fillStyle = cycles < full ? "#b9d048" : "#ff9a62";
    context.fillRect(left, height - bar, Math.max(Math.floor(0.75 * slot), 1), bar);
  });

  const line = Math.round(height - full * perCycle);
  context.fillStyle = "#9ba7b0";
  for (let x = 0; x < width; x += 8 * ratio) context.fillRect(x, line, 4 * ratio, ratio);
  context.font = `${11 * ratio}px system-ui, sans-serif`;
  context.fillText(`full redraw: ${full.toLocaleString("en")}`, 0, line - 4 * ratio);

  const mean = costs.reduce((sum, cycles) => sum + cycles, 0) / costs.length;
  caption.textContent = costs.length === 0 ? "no frame yet" :
    `last ${costs[costs.length - 1].toLocaleString("en")} · mean ${Math.round(mean).toLocaleString("en")}, ` +
    `${((100 * mean) / full).toFixed(1)}% of a full redraw`;
}
