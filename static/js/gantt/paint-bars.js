// The bars of the rows in view, their marks, and the outlines of a move.

import { font, shortened } from "./palette.js";
import { barHeight, laneTop } from "./rows.js";

const DIMMED = 0.25;
const PAUSE_WIDTH = 4;
const LABEL_WIDTH = 16;
const WIDE_LABEL = 90;

/** Pixels from one time to another, cut off just outside the view. */
function extent(viewport, start, end) {
  const x = Math.max(viewport.x(start), viewport.left - 4);
  return [x, Math.min(viewport.x(end), viewport.width + 4) - x];
}

/** The fullest label that fits. A stump of a name would say nothing. */
function label({ context, timeline, view }, bar, width) {
  const activity = timeline.tasks.activity[bar];
  const operation = timeline.operation(activity);
  const [first] = view === "machine" ? timeline.orderNames(activity) : timeline.resourceNames(bar);
  if (width > WIDE_LABEL)
    return shortened(context, first ? `${first} · ${operation}` : operation, width);
  const text = first ?? operation;
  return context.measureText(text).width <= width ? text : "";
}

function paintBar(chart, bar, y, height) {
  const { context, viewport, timeline, colours } = chart;
  const { tasks } = timeline;
  const [x, width] = extent(viewport, tasks.start[bar], tasks.end[bar]);
  context.fillStyle = colours.fills[tasks.kind[bar]];
  context.fillRect(x, y, Math.max(width > 4 ? width - 1 : width, 1), height);
  if (width < PAUSE_WIDTH) return;

  const pauses = timeline.pauses(bar).map((pause) => extent(viewport, ...pause));
  // Over closed time the bar narrows to a band.
  const edge = Math.floor(height * 0.35);
  context.fillStyle = colours.pause;
  for (const [from, length] of pauses.filter((pause) => pause[1] > 0)) {
    context.fillRect(from, y, length, edge);
    context.fillRect(from, y + height - edge, length, edge);
  }

  if (height < 14 || timeline.kind(bar) === "changeover") return;
  const textX = Math.max(x, viewport.left) + 3;
  const stops = pauses.filter(([from, length]) => from + length > textX).map(([from]) => from);
  const room = Math.min(x + width, ...stops) - textX - 2;
  context.fillStyle = colours.labels[tasks.kind[bar]];
  if (room > LABEL_WIDTH) context.fillText(label(chart, bar, room), textX, y + height / 2);
}

function paintBlock(chart, row, block) {
  const { context, viewport, timeline, colours, filter, chain } = chart;
  const { tasks } = timeline;
  const y = viewport.y(laneTop(row, block.lane));
  const height = barHeight(row);
  const [x, width] = extent(viewport, block.start, block.end);
  const inChain = !chain || chain.has(timeline.activities.lot[block.activity]);
  const lit = inChain && block.bars.some((bar) => filter.kept[bar]);
  context.globalAlpha = lit ? 1 : DIMMED;
  if (block.bars.length > 1) {
    // A cycle holds its machine while it waits for a crew.
    context.fillStyle = colours.held;
    context.fillRect(x, y + height / 2 - 1, width, 2);
  }
  for (const bar of block.bars) {
    if (tasks.end[bar] >= viewport.start && tasks.start[bar] <= viewport.end) {
      paintBar(chart, bar, y, height);
    }
  }
  if (timeline.late[block.activity]) {
    const thickness = height > 10 ? 3 : 1;
    context.fillStyle = "#fff";
    context.fillRect(x, y + height - thickness - 1, width, 1);
    context.fillStyle = colours.late;
    context.fillRect(x, y + height - thickness, Math.max(width - 1, 1), thickness);
  }
  if (timeline.pinned.has(block.activity)) paintPin(chart, viewport.x(block.start), y);
}

function paintPin({ context, colours }, x, y) {
  context.beginPath();
  context.arc(x + 2, y + 1, 4.5, 0, 2 * Math.PI);
  context.fillStyle = colours.ink;
  context.strokeStyle = "#fff";
  context.lineWidth = 1.5;
  context.fill();
  context.stroke();
}

function paintDue({ context, viewport, timeline, colours }, row) {
  const { due, planned, state } = timeline.orders;
  const [x, y] = [viewport.x(due[row.order]), viewport.y(row.top)];
  context.fillStyle = state[row.order] === "on_time" ? colours.ink : colours.late;
  if (timeline.lateOrders[row.order]) {
    const [from, width] = extent(viewport, due[row.order], planned[row.order]);
    context.fillRect(from, y + 2, width, 2);
  }
  context.fillRect(x - 0.5, y, 1, row.height);
  context.fill(new Path2D(`M${x} ${y} l5 5 l-5 5 l-5 -5 z`));
}

function outline({ context, viewport }, row, { start, end, lane = 0 }) {
  const [x, width] = extent(viewport, start, end);
  const box = [
    x - 1,
    viewport.y(laneTop(row, lane)) - 1,
    Math.max(width, 2) + 1,
    barHeight(row) + 2,
  ];
  context.fillRect(...box);
  context.strokeRect(...box);
}

export function paintBars(chart, rows) {
  const { context, viewport, colours } = chart;
  const inView = ({ start, end }) => end >= viewport.start && start <= viewport.end;
  context.font = font(500, 10.5);
  for (const row of rows) {
    const blocks = row.blocks.filter(inView);
    for (const block of blocks) paintBlock(chart, row, block);
    context.globalAlpha = 1;
    if (row.order !== undefined) paintDue(chart, row);

    Object.assign(context, { lineWidth: 2, strokeStyle: colours.ink, fillStyle: "transparent" });
    for (const block of blocks) {
      if (block.activity === chart.selectedActivity) outline(chart, row, block);
    }
    Object.assign(context, {
      lineWidth: 1.5,
      strokeStyle: colours.primary,
      fillStyle: "#2563eb40",
    });
    context.setLineDash([4, 2]);
    for (const ghost of chart.ghosts) {
      if (ghost.rows.includes(row.label) && inView(ghost)) outline(chart, row, ghost);
    }
    context.setLineDash([]);
  }
}
