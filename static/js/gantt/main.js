// Loads the plan and joins the chart, its controls and the editor.

import { get } from "../api.js";
import { WEEK } from "../clock.js";
import { refreshRegions } from "../regions.js";
import { Chart } from "./chart.js";
import { Editor, planState } from "./editor.js";
import { listenToKeys } from "./keyboard.js";
import { font } from "./palette.js";
import { focusMoveForm } from "./panel.js";
import { Pointer } from "./pointer.js";
import { Timeline } from "./timeline.js";
import { Toolbar } from "./toolbar.js";

const ZOOM_STEP = 1.6;
const ERROR_MILLISECONDS = 8000;
/** A long plan opens on its first weeks, where its bars can be told apart. */
const FIRST_SPAN = 3 * WEEK;

export const chart = new Chart(document.getElementById("gantt"));
const toolbar = new Toolbar(chart);
const editor = new Editor(chart, { openVersion, report });
let errorTimer = null;
let shownDocument = null;

function report(error) {
  const toast = document.getElementById("gantt-error");
  Object.assign(toast, { textContent: error.message, hidden: false });
  clearTimeout(errorTimer);
  errorTimer = setTimeout(() => (toast.hidden = true), ERROR_MILLISECONDS);
}

async function fetchTimeline() {
  shownDocument = planState().document;
  return new Timeline(await get(`${planState().api}timeline/`));
}

async function reload() {
  chart.scroller.ariaBusy = "true";
  chart.load(await fetchTimeline(), toolbar.view, toolbar.values);
  toolbar.offer();
  chart.scroller.ariaBusy = "false";
}

async function openVersion(id) {
  chart.scroller.ariaBusy = "true";
  planState().id = id;
  toolbar.writeAddress();
  await refreshRegions();
  await reload();
}

/** A run replaces its best plan so far under the same id. */
function followRun() {
  if (chart.scroller.ariaBusy === "true" || planState().document === shownDocument) return;
  chart.select(null);
  reload().catch(report);
}

const commands = {
  zoomIn: () => chart.viewport.zoom(1 / ZOOM_STEP),
  zoomOut: () => chart.viewport.zoom(ZOOM_STEP),
  fit: () => chart.fit(),
  now() {
    const { viewport, timeline } = chart;
    const present = timeline.clock.now();
    viewport.show((present > 0 && present < timeline.end ? present : 0) - viewport.span / 20);
  },
  search: () => toolbar.focusSearch(),
  escape: () => editor.cancel(),
  move: focusMoveForm,
  pin: () => editor.togglePin(),
  undo: () => editor.undo(),
  redo: () => editor.redo(),
};

function run(command) {
  commands[command]();
  chart.repaint();
}

/** The view that shows what a link asks for, if it does not name one. */
function suitableView({ resources }) {
  const resource = resources.name.indexOf(toolbar.values.resource);
  if (resources.operator[resource]) return "crew";
  return resources.operator.length && resources.operator.every(Boolean) ? "crew" : "machine";
}

function restoreView(query) {
  const { viewport, timeline, filter, scroller } = chart;
  const [start, end] = ["start", "end"].map((name) => timeline.clock.parse(query.get(name) ?? ""));
  if (start < end) viewport.show(start, end - start);
  else if (filter.active || timeline.end < 1.5 * FIRST_SPAN) chart.fit();
  else viewport.frame(0, FIRST_SPAN);
  scroller.scrollTop = Number(query.get("top"));
  if (query.get("activity")) editor.selectActivity(Number(query.get("activity")));
}

async function open() {
  const fonts = [400, 500, 600].map((weight) => document.fonts.load(font(weight, 12)));
  const [timeline] = await Promise.all([fetchTimeline(), ...fonts]);
  toolbar.view ??= suitableView(timeline);
  chart.load(timeline, toolbar.view, toolbar.values);
  restoreView(new URLSearchParams(window.location.search));
  toolbar.offer();
  toolbar.listen();
  new Pointer(chart, editor);
  listenToKeys(chart, run);
  document.addEventListener("regions-refreshed", followRun);
  document.addEventListener("click", ({ target }) => {
    const command = target.closest("[data-command]")?.dataset.command;
    if (command) run(command);
    // Another plan opens on the same view.
    const link = target.closest("a[data-plan]");
    if (link) {
      const query = new URLSearchParams(window.location.search);
      query.set("plan", link.dataset.plan);
      query.delete("activity");
      link.search = query;
    }
  });
  chart.paint();
  chart.scroller.ariaBusy = "false";
}

open().catch((error) => {
  document.getElementById("gantt-note").textContent =
    `The plan could not be shown. ${error.message}`;
  throw error;
});
