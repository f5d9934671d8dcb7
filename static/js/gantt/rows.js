// Sorts bars into rows, and bars that overlap in a row into lanes.

const ROW_PADDING = 5;
const LANE_HEIGHT = 22;
const FEW_ROWS = 6;
const TALL_LANE_HEIGHT = 36;
const LEAST_LANE_HEIGHT = 5;
const USUAL_ROW_LIMIT = 110;
const MOST_LANES = 40;

function resourceRows(timeline, bars, operators) {
  const { resources, tasks } = timeline;
  const rows = resources.name.map((label, resource) => ({ label, resource, bars: [] }));
  const others = {
    purchase: { label: "Purchases", bars: [] },
    transfer: { label: "Transfers", bars: [] },
    work: { label: "No resource", bars: [] },
  };
  for (const bar of bars) {
    for (const resource of tasks.resources[bar]) rows[resource].bars.push(bar);
    if (!operators && !tasks.resources[bar].length) {
      (others[timeline.kind(bar)] ?? others.work).bars.push(bar);
    }
  }
  return [
    ...rows.filter((row) => resources.operator[row.resource] === operators),
    ...Object.values(others).filter((row) => row.bars.length),
  ];
}

function orderRows(timeline, bars) {
  const { orders, activities, tasks, names } = timeline;
  const rows = orders.name.map((label, order) => {
    return { label, note: names[orders.item[order]], order, bars: [] };
  });
  const stock = { label: "For stock", bars: [] };
  for (const bar of bars) {
    const pegged = activities.orders[tasks.activity[bar]];
    for (const order of pegged) rows[order].bars.push(bar);
    if (!pegged.length) stock.bars.push(bar);
  }
  return stock.bars.length ? [...rows, stock] : rows;
}

/** A block is what stays in one lane: an activity's bars or, for a crew, a single bar. */
function blocksOf(tasks, bars, whole) {
  const blocks = new Map();
  for (const bar of bars) {
    const activity = tasks.activity[bar];
    const key = whole ? activity : bar;
    if (!blocks.has(key)) blocks.set(key, { activity, start: tasks.start[bar], end: 0, bars: [] });
    const block = blocks.get(key);
    block.bars.push(bar);
    block.end = Math.max(block.end, tasks.end[bar]);
  }
  return [...blocks.values()];
}

function layOut(row, tasks, whole, tallest) {
  const laneEnds = [];
  row.blocks = blocksOf(tasks, row.bars, whole);
  for (const block of row.blocks) {
    let lane = laneEnds.findIndex((end) => end <= block.start);
    if (lane < 0) lane = Math.min(laneEnds.length, MOST_LANES - 1);
    laneEnds[lane] = block.end;
    block.lane = lane;
  }
  const lanes = Math.max(1, laneEnds.length);
  const share = Math.floor(USUAL_ROW_LIMIT / lanes);
  row.laneHeight = Math.max(LEAST_LANE_HEIGHT, Math.min(tallest, share));
  row.height = lanes * row.laneHeight + 2 * ROW_PADDING - 1;
}

/** Each row has its `top` and `height` in pixels, and its bars and blocks in order of time. */
export function buildRows(timeline, view, filter) {
  const bars = timeline.tasks.start.map((_, bar) => bar).filter((bar) => filter.shows(bar));
  const all =
    view === "order" ? orderRows(timeline, bars) : resourceRows(timeline, bars, view === "crew");
  const rows = all.filter((row) => filter.keepsRow(row));
  let top = 0;
  for (const row of rows) {
    layOut(
      row,
      timeline.tasks,
      view !== "crew",
      all.length <= FEW_ROWS ? TALL_LANE_HEIGHT : LANE_HEIGHT,
    );
    row.top = top;
    top += row.height;
  }
  return rows;
}

export function laneTop(row, lane) {
  return row.top + ROW_PADDING + lane * row.laneHeight;
}

export function barHeight(row) {
  return row.laneHeight - (row.laneHeight > 10 ? 2 : 1);
}
