// Which bars and rows a search keeps. The task table filters by the same rules on the server.

export const NAME_FIELDS = ["order", "item", "customer", "resource"];
export const SWITCHES = ["late", "hidden"];

export class Filter {
  constructor(timeline, values) {
    this.timeline = timeline;
    this.values = values;
    this.text = values.q.trim().toLowerCase();
    this.active = Boolean(this.text || values.late || NAME_FIELDS.some((name) => values[name]));
    this.kept = new Uint8Array(timeline.barCount).map((_, bar) => this.#keeps(bar));
  }

  #mentions(names) {
    return !this.text || names.some((name) => name.toLowerCase().includes(this.text));
  }

  #matches(found, others) {
    return (
      NAME_FIELDS.every(
        (field) => !this.values[field] || found[field].includes(this.values[field]),
      ) && this.#mentions([...others, ...Object.values(found).flat()])
    );
  }

  shows(bar) {
    return this.values.hidden || !this.timeline.hidden.has(this.timeline.tasks.activity[bar]);
  }

  #keeps(bar) {
    if (!this.active || !this.shows(bar)) return this.shows(bar);
    const { timeline } = this;
    const activity = timeline.tasks.activity[bar];
    if (this.values.late && !timeline.late[activity]) return false;
    const found = {
      order: timeline.orderNames(activity),
      item: timeline.items(activity),
      customer: timeline.customers(activity),
      resource: timeline.resourceNames(bar),
    };
    return this.#matches(found, [timeline.activities.lot[activity], timeline.operation(activity)]);
  }

  /** A row with no bars is still found by its own names. */
  keepsRow(row) {
    if (!this.active || row.bars.some((bar) => this.kept[bar])) return true;
    const { names, orders, lateOrders } = this.timeline;
    const found = { order: [], item: [], customer: [], resource: [] };
    if (row.resource !== undefined) found.resource.push(row.label);
    if (row.order !== undefined) {
      found.order.push(row.label);
      found.item.push(names[orders.item[row.order]]);
      found.customer.push(names[orders.customer[row.order]]);
    }
    return (!this.values.late || lateOrders[row.order]) && this.#matches(found, []);
  }
}
