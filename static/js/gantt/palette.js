// The chart's colours, from the style sheet's tokens.

import { token } from "../charts.js";

const LIGHT_KINDS = new Set(["run", "changeover", "transfer", "setup"]);

function hatching(context, background, stripe) {
  const tile = new OffscreenCanvas(6, 6);
  const pen = tile.getContext("2d");
  pen.fillStyle = background;
  pen.fillRect(0, 0, 6, 6);
  pen.fillStyle = stripe;
  for (let step = 0; step < 6; step++) pen.fillRect(step, 5 - step, 1, 1);
  return context.createPattern(tile, "repeat");
}

export function palette(context, kinds) {
  const fill = (kind) => {
    const colour = token(`kind-${kind}`);
    return kind === "changeover" ? hatching(context, colour, "#fff") : colour;
  };
  return {
    fills: kinds.map(fill),
    labels: kinds.map((kind) => (LIGHT_KINDS.has(kind) ? token("ink") : "#fff")),
    ink: token("ink"),
    muted: token("muted"),
    line: token("line"),
    late: token("late"),
    primary: token("primary"),
    highlight: token("primary-soft"),
    closed: "#e8ebf0",
    unattended: "#f3f4f7",
    pause: "#eef0f4",
    down: hatching(context, "#fdeeee", "#e9a0a0"),
    held: "#c3cad6",
  };
}

export function font(weight, size) {
  return `${weight} ${size}px Inter, system-ui, sans-serif`;
}

/** The text, or as much of it as fits before an ellipsis. */
export function shortened(context, text, width) {
  const whole = context.measureText(text).width;
  if (whole <= width) return text;
  const letters = Math.floor((text.length * width) / whole) - 2;
  return letters > 1 ? `${text.slice(0, letters)}…` : "";
}
