// The controls around the canvas, and the address that keeps their state for links.

import { count } from "../dom.js";
import { planState } from "./editor.js";
import { NAME_FIELDS, SWITCHES } from "./filter.js";

const VIEWS = ["machine", "crew", "order"];
const TEXT_FIELDS = ["q", ...NAME_FIELDS];
const MOST_SUGGESTIONS = 2000;
const SETTLE_MILLISECONDS = 200;

const byId = (id) => document.getElementById(id);

export class Toolbar {
  form = byId("gantt-filter");
  #timer = null;

  constructor(chart) {
    this.chart = chart;
    const query = new URLSearchParams(window.location.search);
    this.view = VIEWS.includes(query.get("view")) ? query.get("view") : null;
    for (const name of TEXT_FIELDS) this.#field(name).value = query.get(name) ?? "";
    for (const name of SWITCHES) this.#field(name).checked = Boolean(query.get(name));
  }

  #field(name) {
    return this.form.querySelector(`[name=${name}]`);
  }

  get values() {
    return Object.fromEntries([
      ...TEXT_FIELDS.map((name) => [name, this.#field(name).value]),
      ...SWITCHES.map((name) => [name, this.#field(name).checked]),
    ]);
  }

  listen() {
    const { chart, form } = this;
    form.addEventListener("input", () => this.#arrange());
    form.addEventListener("reset", () => setTimeout(() => this.#arrange()));
    form.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || !event.target.matches("input")) return;
      event.preventDefault();
      chart.fit();
      chart.scroller.focus();
    });
    form.addEventListener("click", ({ target }) => {
      if (!target.dataset.view) return;
      this.view = target.dataset.view;
      this.#arrange();
    });
    byId("gantt-position").addEventListener("input", ({ target }) => {
      chart.viewport.show(target.valueAsNumber);
      chart.repaint();
    });
    chart.addEventListener("change", () => this.#followChart());
    // A link that is followed at once must not lose the last pan or filter.
    document.addEventListener("pointerdown", () => this.writeAddress());
    byId("table-link").addEventListener("focus", () => this.writeAddress());
  }

  focusSearch() {
    this.#field("q").focus();
  }

  #arrange() {
    this.chart.arrange(this.view, this.values);
    this.chart.scroller.scrollTop = 0;
    this.chart.reveal();
    this.describe();
  }

  /** The names that the filters offer, and the kinds that the legend explains. */
  offer() {
    const { names, orders, activities, resources, tasks, kinds } = this.chart.timeline;
    const named = (columns) => [...new Set(columns)].map((position) => names[position]).sort();
    const lists = {
      order: orders.name,
      item: named([...orders.item, ...activities.item]),
      customer: named(orders.customer),
      resource: resources.name,
    };
    for (const [field, all] of Object.entries(lists)) {
      const options = all.filter(Boolean).slice(0, MOST_SUGGESTIONS);
      byId(`${field}-names`).replaceChildren(...options.map((name) => new Option("", name)));
    }
    const used = new Set(tasks.kind);
    for (const entry of document.querySelectorAll("[data-kind]")) {
      entry.hidden = !used.has(kinds.indexOf(entry.dataset.kind));
    }
    this.describe();
  }

  describe() {
    const { rows, filter, view } = this.chart;
    for (const button of this.form.querySelectorAll("[data-view]")) {
      button.ariaPressed = String(button.dataset.view === view);
    }
    const set = [...NAME_FIELDS, ...SWITCHES].filter((name) => filter.values[name]).length;
    Object.assign(byId("filter-count"), { textContent: set, hidden: !set });
    const shown = new Set(rows.flatMap((row) => row.bars).filter((bar) => filter.kept[bar]));
    byId("gantt-count").textContent = `${count(rows.length, "row")}, ${count(shown.size, "task")}`;
    const empty = filter.active ? "Nothing in this view matches." : `This plan has no ${view}s.`;
    Object.assign(byId("gantt-note"), { textContent: empty, hidden: rows.length > 0 });
  }

  #followChart() {
    const { first, last, start, span } = this.chart.viewport;
    const slider = byId("gantt-position");
    Object.assign(slider, { min: first - span / 2, max: last - span / 2, value: start });
    slider.style.setProperty("--thumb", `${Math.max(3, (100 * span) / (last - first + span))}%`);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.writeAddress(), SETTLE_MILLISECONDS);
  }

  writeAddress() {
    const { viewport, timeline, view, selectedActivity, scroller } = this.chart;
    const filled = Object.entries(this.values).filter(([, value]) => value);
    const query = new URLSearchParams([["plan", planState().id], ...filled]);
    byId("table-link").search = query;
    query.set("view", view);
    query.set("start", timeline.clock.field(viewport.start));
    query.set("end", timeline.clock.field(viewport.end));
    if (scroller.scrollTop) query.set("top", Math.round(scroller.scrollTop));
    if (selectedActivity !== null) query.set("activity", selectedActivity);
    window.history.replaceState(null, "", `?${query}`);
  }
}
