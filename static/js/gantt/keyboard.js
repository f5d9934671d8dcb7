// Keys for everything that the mouse can do.

const PLAIN = {
  "+": "zoomIn",
  "=": "zoomIn",
  "-": "zoomOut",
  0: "fit",
  n: "now",
  m: "move",
  p: "pin",
  "/": "search",
};
const STEPS = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -1, ArrowDown: 1 };

function nearest(chart, row, time) {
  const { start } = chart.timeline.tasks;
  const bars = row.bars.filter((bar) => chart.filter.kept[bar]);
  const distance = (bar) => Math.abs(start[bar] - time);
  return bars.reduce((best, bar) => (distance(bar) < distance(best) ? bar : best), bars[0]);
}

function neighbour(chart, key) {
  const { rows, selected, selectedRow, filter, viewport } = chart;
  const candidates = rows.filter((row) => row.bars.some((bar) => filter.kept[bar]));
  if (!selectedRow) {
    const row = candidates.find((each) => each.top >= viewport.scroll) ?? candidates[0];
    return row && [nearest(chart, row, viewport.start), row];
  }
  const onward = (list, here) =>
    STEPS[key] > 0 ? list.find((each) => each > here) : list.findLast((each) => each < here);
  if (key === "ArrowLeft" || key === "ArrowRight") {
    const bar = onward(
      selectedRow.bars.filter((each) => filter.kept[each]),
      selected,
    );
    return bar !== undefined && [bar, selectedRow];
  }
  const top = onward(
    candidates.map((row) => row.top),
    selectedRow.top,
  );
  const row = candidates.find((each) => each.top === top);
  return row && [nearest(chart, row, chart.timeline.tasks.start[selected]), row];
}

function arrow(chart, { key, shiftKey }) {
  const { viewport, scroller } = chart;
  if (!shiftKey) {
    const found = neighbour(chart, key);
    if (found) chart.select(...found);
    chart.reveal();
  } else if (key === "ArrowLeft" || key === "ArrowRight") {
    viewport.show(viewport.start + (STEPS[key] * viewport.span) / 5);
  } else {
    scroller.scrollTop += (STEPS[key] * viewport.height) / 3;
  }
  chart.repaint();
}

function commandFor(event) {
  const key = event.key.toLowerCase();
  if (key === "escape") return "escape";
  if (event.target.matches("input, select, textarea") || event.altKey) return undefined;
  if (!event.ctrlKey && !event.metaKey) return PLAIN[key];
  return { z: event.shiftKey ? "redo" : "undo", y: "redo" }[key];
}

export function listenToKeys(chart, run) {
  document.addEventListener("keydown", (event) => {
    if (document.querySelector("dialog[open]")) return;
    const command = commandFor(event);
    const inChart = [chart.scroller, document.body].includes(event.target);
    if (command) run(command);
    else if (inChart && event.key in STEPS && !event.altKey) arrow(chart, event);
    else return;
    event.preventDefault();
  });
}
