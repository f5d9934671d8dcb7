// Selecting a lot, moving it with a preview, pinning it, undo and redo.
// The server makes each edit a new version; `openVersion` then shows that.

import { ApiError, get, post } from "../api.js";
import { HOUR, MINUTE } from "../clock.js";
import { refreshRegions } from "../regions.js";
import { hidePanel, showDetails, showEffect, showRefusal, showWaiting } from "./panel.js";

const SNAPS = [MINUTE, 5 * MINUTE, 15 * MINUTE, HOUR];
const CONFLICT = 409;

export const planState = () => document.getElementById("plan-state").dataset;

export class Editor {
  #dragged = null;
  #previewing = false;
  #saving = false;
  /** Counts what the panel was asked to show, so that a slow answer never replaces a later one. */
  #turn = 0;

  constructor(chart, { openVersion, report }) {
    Object.assign(this, { chart, openVersion, report });
    chart.addEventListener("select", () => this.#showSelection());
  }

  get editable() {
    return "editable" in planState() && !this.#saving;
  }

  #details() {
    return get(`${planState().api}activities/${this.chart.selectedActivity}/`);
  }

  async #showSelection() {
    const { chart } = this;
    const turn = ++this.#turn;
    this.#dragged = chart.targets = null;
    this.#previewing = false;
    chart.ghosts = [];
    if (chart.selected === null) return hidePanel();
    const details = await this.#details().catch(this.report);
    if (!details || turn !== this.#turn) return;
    chart.chain = new Set(details.chain);
    showDetails(details, chart.timeline.clock, {
      close: () => this.#refocus(() => chart.select(null)),
      select: (activity) => this.selectActivity(activity),
      orderUrl: (name) => `${planState().orderPage}&order=${encodeURIComponent(name)}`,
      ...(this.editable &&
        !details.fixed && {
          move: (start, resource) => this.#preview(start, resource),
          pin: () => this.togglePin(),
        }),
    });
    chart.reveal();
    chart.repaint();
  }

  #refocus(action) {
    this.chart.scroller.focus({ preventScroll: true });
    return action();
  }

  selectActivity(activity) {
    const bar = this.chart.timeline.mainBar(activity);
    if (bar >= 0) this.#refocus(() => this.chart.select(bar));
  }

  /** The panel stays as it is during a drag, since opening it would shift the chart. */
  async grab({ bar, row }) {
    const { chart } = this;
    const { timeline } = chart;
    const turn = ++this.#turn;
    const chain = new Set([timeline.activities.lot[timeline.tasks.activity[bar]]]);
    Object.assign(chart, { selected: bar, selectedRow: row, chain });
    const start = timeline.tasks.start[timeline.mainBar(chart.selectedActivity)];
    const end = Math.max(
      ...timeline.barsOf(chart.selectedActivity).map((b) => timeline.tasks.end[b]),
    );
    const { lane } = row.blocks.find((block) => block.bars.includes(bar));
    this.#dragged = { row, lane, from: start, length: end - start, start, resource: null };
    const details = await this.#details().catch(this.report);
    if (details && turn === this.#turn) chart.targets = new Set(details.allowed_resources);
    chart.repaint();
  }

  /** Returns where it would go, in words. */
  drag(seconds, over) {
    const { chart } = this;
    const dragged = this.#dragged;
    if (!dragged) return null;
    const fine = SNAPS.find((step) => step >= 2 * chart.viewport.secondsPerPixel) ?? HOUR;
    const snap = Math.max(fine, chart.timeline.grid);
    const { origin, clock } = chart.timeline;
    const snapped = Math.round((origin + dragged.from + seconds) / snap) * snap - origin;
    const sideways = Math.abs(seconds) > 4 * chart.viewport.secondsPerPixel;
    const start = sideways ? Math.max(0, snapped) : dragged.from;
    const row = chart.view === "machine" && over?.resource !== undefined ? over : dragged.row;
    const resource = row === dragged.row ? null : row.label;
    Object.assign(dragged, { start, resource });
    const lane = resource ? 0 : dragged.lane;
    chart.ghosts = [{ start, end: start + dragged.length, lane, rows: [row.label] }];
    const barred = resource && chart.targets?.has(resource) === false ? " (not allowed)" : "";
    return clock.text(start) + (resource ? ` on ${resource}${barred}` : "");
  }

  drop() {
    const dragged = this.#dragged;
    if (!dragged) return;
    if (dragged.start === dragged.from && !dragged.resource) this.cancel();
    else this.#preview(dragged.start, dragged.resource);
  }

  /** Drops the move if there is one, and else the selection. */
  cancel() {
    const moving = this.#dragged || this.#previewing;
    this.#refocus(() => this.chart.select(moving ? this.chart.selected : null));
  }

  async #preview(start, resource) {
    const { chart } = this;
    const { clock } = chart.timeline;
    const move = { activity: chart.selectedActivity, start: clock.iso(start), resource };
    const turn = ++this.#turn;
    const cancel = () => this.cancel();
    this.#dragged = chart.targets = null;
    this.#previewing = true;
    showWaiting(cancel);
    try {
      const effect = await post(`${planState().api}preview-move/`, move);
      if (turn !== this.#turn) return;
      chart.chain = new Set(effect.moved.map((each) => each.lot));
      chart.ghosts = effect.moved.map((each) => ({
        start: clock.parse(each.start),
        end: clock.parse(each.end),
        rows: chart.view === "order" ? each.orders : each.resources,
      }));
      showEffect(effect, { confirm: () => this.#save("move", move), cancel });
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      if (turn !== this.#turn) return;
      chart.ghosts = [];
      if (error.status === CONFLICT) this.#refuse(error);
      else showRefusal(error.message, cancel);
    }
    chart.repaint();
  }

  togglePin() {
    const { selectedActivity: activity, timeline } = this.chart;
    if (activity !== null) this.#save("pin", { activity, pinned: !timeline.pinned.has(activity) });
  }

  undo() {
    this.#save("undo");
  }

  redo() {
    this.#save("redo");
  }

  async #save(action, body) {
    if (!this.editable) return;
    this.#saving = true;
    const version = await post(`${planState().api}${action}/`, body).catch((e) => this.#refuse(e));
    const activity = this.chart.selectedActivity;
    if (version) await this.openVersion(version.id).catch(this.report);
    this.#saving = false;
    if (activity !== null) this.selectActivity(activity);
  }

  /** After a conflict the page's notices lead to the other planner's version. */
  async #refuse(error) {
    this.report(error);
    if (error.status === CONFLICT) await refreshRegions();
    this.chart.select(this.chart.selected);
  }
}
