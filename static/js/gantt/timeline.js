// A plan's columns from the API, with the questions that the chart asks of them.
// A bar is a position in the task columns.

import { Clock } from "../clock.js";

export class Timeline {
  constructor(data) {
    Object.assign(this, data);
    this.clock = new Clock(data.origin, data.timezone);
    this.pinned = new Set(data.activities.pinned);
    this.fixed = new Set(data.activities.fixed);
    this.hidden = new Set(data.activities.hidden);
    const { due, planned } = data.orders;
    this.lateOrders = due.map((time, order) => planned[order] !== null && planned[order] > time);
    this.late = data.activities.orders.map((orders) => orders.some((o) => this.lateOrders[o]));
    this.barCount = data.tasks.start.length;
    const between = (open) => [0, ...open, data.horizon];
    this.closedSpans = data.calendars.map(between);
    this.unattended = between(data.attended);
  }

  /** Starts and ends in turn. */
  closed(resource) {
    return this.closedSpans[this.resources.calendar[resource]];
  }

  /** The closed times within a bar, as [start, end]. A run goes on through them. */
  pauses(bar) {
    if (this.kind(bar) === "run") return [];
    const [start, end] = [this.tasks.start[bar], this.tasks.end[bar]];
    const pauses = [];
    for (const spans of new Set(this.tasks.resources[bar].map((each) => this.closed(each)))) {
      for (let i = 0; i < spans.length && spans[i] < end; i += 2) {
        if (spans[i + 1] > start)
          pauses.push([Math.max(start, spans[i]), Math.min(end, spans[i + 1])]);
      }
    }
    return pauses;
  }

  kind(bar) {
    return this.kinds[this.tasks.kind[bar]];
  }

  operation(activity) {
    return this.names[this.activities.operation[activity]];
  }

  orderNames(activity) {
    return this.activities.orders[activity].map((order) => this.orders.name[order]);
  }

  resourceNames(bar) {
    return this.tasks.resources[bar].map((resource) => this.resources.name[resource]);
  }

  /** What it makes, and what its orders are for. */
  items(activity) {
    const ordered = this.activities.orders[activity].map((order) => this.orders.item[order]);
    return [this.activities.item[activity], ...ordered].map((name) => this.names[name]);
  }

  customers(activity) {
    return this.activities.orders[activity].map((order) => this.names[this.orders.customer[order]]);
  }

  barsOf(activity) {
    const bars = [];
    this.tasks.activity.forEach((each, bar) => each === activity && bars.push(bar));
    return bars;
  }

  /** The bar that stands for an activity. A routing has none, so its lot's first does. */
  mainBar(activity) {
    const { lot } = this.activities;
    const works = (bar) => this.kind(bar) !== "changeover";
    const inLot = (each, bar) => lot[each] === lot[activity] && works(bar);
    return this.barsOf(activity).find(works) ?? this.tasks.activity.findIndex(inLot);
  }
}
