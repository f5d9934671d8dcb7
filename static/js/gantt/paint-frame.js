// Everything around and behind the bars: closed time, the grid, the axis, labels and now.

import { DAY, WEEK } from "../clock.js";
import { font, shortened } from "./palette.js";
import { AXIS_HEIGHT } from "./viewport.js";

const TICK_SPACING = 46;
const DAY_NUMBER_WIDTH = 20;

/** `spans` alternates starts and ends. */
function shade({ context, viewport }, spans, y, height) {
  for (let i = 0; i < spans.length && spans[i] < viewport.end; i += 2) {
    if (spans[i + 1] <= viewport.start) continue;
    const x = viewport.x(Math.max(spans[i], viewport.start));
    context.fillRect(x, y, viewport.x(Math.min(spans[i + 1], viewport.end)) - x, height);
  }
}

export function paintBackground(chart, rows) {
  const { context, viewport, timeline, colours } = chart;
  for (const row of rows) {
    const y = viewport.y(row.top);
    if (row.resource !== undefined) {
      context.fillStyle = colours.unattended;
      if (timeline.resources.tended[row.resource]) shade(chart, timeline.unattended, y, row.height);
      context.fillStyle = colours.closed;
      shade(chart, timeline.closed(row.resource), y, row.height);
      context.fillStyle = colours.down;
      shade(chart, timeline.resources.downtime[row.resource], y, row.height);
    }
    context.fillStyle = colours.line;
    context.fillRect(0, y + row.height - 1, viewport.width, 1);
  }
  context.fillStyle = "#1118270f";
  for (const tick of ticksOf(chart, scaleOf(chart).unit)) {
    if (tick < viewport.start) continue;
    context.fillRect(Math.round(viewport.x(tick)), 0, 1, viewport.height);
  }
}

function scaleOf({ timeline, viewport }) {
  const scale = timeline.clock.scaleFor(TICK_SPACING * viewport.secondsPerPixel);
  const daysFit = scale.unit === WEEK && DAY / viewport.secondsPerPixel >= DAY_NUMBER_WIDTH;
  return daysFit ? { ...scale, unit: DAY, label: "{day}" } : scale;
}

function ticksOf({ timeline, viewport }, unit) {
  return timeline.clock.ticks(unit, viewport.start, viewport.end);
}

function paintTier(chart, { unit, label }, y, staysInView) {
  const { context, viewport, timeline, colours } = chart;
  const ticks = ticksOf(chart, unit);
  ticks.forEach((tick, position) => {
    const edge = Math.round(viewport.x(tick));
    const x = staysInView ? Math.max(edge, viewport.left) : edge;
    const text = timeline.clock.format(tick, label);
    const room = viewport.x(ticks[position + 1] ?? Infinity) - x;
    context.fillStyle = colours.line;
    context.fillRect(edge, y, 1, AXIS_HEIGHT / 2);
    if (x < viewport.left || (staysInView && context.measureText(text).width > room - 8)) return;
    context.fillStyle = staysInView ? colours.ink : colours.muted;
    context.fillText(text, x + 4, y + AXIS_HEIGHT / 4);
  });
}

export function paintAxis(chart) {
  const { context, viewport, colours } = chart;
  const scale = scaleOf(chart);
  context.fillStyle = "#fafbfc";
  context.fillRect(0, 0, viewport.width, AXIS_HEIGHT);
  context.font = font(600, 11.5);
  paintTier(chart, scale.above, 0, true);
  context.font = font(400, 11);
  paintTier(chart, scale, AXIS_HEIGHT / 2, false);
  context.fillStyle = "#fafbfc";
  context.fillRect(0, 0, viewport.left, AXIS_HEIGHT);
  context.fillStyle = colours.line;
  context.fillRect(viewport.left, AXIS_HEIGHT / 2, viewport.width, 1);
  context.fillRect(0, AXIS_HEIGHT - 1, viewport.width, 1);
  context.fillRect(viewport.left - 1, 0, 1, viewport.height);
  context.fillStyle = colours.muted;
  context.fillText(chart.timeline.timezone, 12, AXIS_HEIGHT * 0.75, viewport.left - 20);
}

export function paintLabels(chart, rows) {
  const { context, viewport, timeline, colours } = chart;
  for (const row of rows) {
    const y = viewport.y(row.top);
    const state = timeline.orders.state[row.order] ?? "on_time";
    const offered = chart.targets?.has(row.label) && row.resource !== undefined;
    context.fillStyle = offered
      ? "#d1fae5"
      : row === chart.selectedRow
        ? colours.highlight
        : "#fff";
    context.fillRect(0, y, viewport.left, row.height - 1);
    context.font = font(500, 12.5);
    context.fillStyle = state === "on_time" ? colours.ink : colours.late;
    const label = shortened(context, row.label, viewport.left - 20);
    context.fillText(label, 12, y + 15);
    const x = 18 + context.measureText(label).width;
    const note = state === "on_time" ? row.note : `${state} · ${row.note}`;
    context.font = font(400, 11);
    context.fillStyle = colours.muted;
    if (note) context.fillText(shortened(context, note, viewport.left - x - 6), x, y + 15);
  }
}

/** The plan's own now, and the present if that has moved visibly on from it. */
export function paintNow(chart) {
  const { context, viewport, timeline, colours } = chart;
  const present = timeline.clock.now();
  const apart = Math.abs(viewport.x(present) - viewport.x(0)) > 70;
  const marks = apart ? [[0, "Plan start", colours.muted]] : [];
  context.font = font(600, 10);
  for (const [time, label, colour] of [...marks, [present, "Now", colours.primary]]) {
    const x = Math.round(viewport.x(time));
    if (x < viewport.left || x > viewport.width) continue;
    context.fillStyle = colour;
    context.fillRect(x - 1, AXIS_HEIGHT / 2 + 3, 1.5, viewport.height);
    context.beginPath();
    context.roundRect(x - 1, AXIS_HEIGHT / 2 + 3, context.measureText(label).width + 12, 16, 3);
    context.fill();
    context.fillStyle = "#fff";
    context.fillText(label, x + 5, AXIS_HEIGHT / 2 + 11.5);
  }
}
