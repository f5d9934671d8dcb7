import { element, facts, number } from "../dom.js";

const tooltip = document.getElementById("gantt-tooltip");
const MOST_ORDERS = 6;
const GAP = 14;

function show({ clientX, clientY }, ...content) {
  tooltip.replaceChildren(...content);
  tooltip.hidden = false;
  const { offsetWidth: width, offsetHeight: height } = tooltip;
  const place = (at, size, limit) => (at + GAP + size < limit ? at + GAP : at - GAP - size);
  tooltip.style.left = `${Math.max(0, place(clientX, width, window.innerWidth))}px`;
  tooltip.style.top = `${Math.max(0, place(clientY, height, window.innerHeight))}px`;
}

export function hideTooltip() {
  tooltip.hidden = true;
}

export function showText(event, text) {
  show(event, text);
}

export function showBar(event, timeline, bar) {
  const { tasks, activities, orders, clock } = timeline;
  const activity = tasks.activity[bar];
  const kind = timeline.kind(bar);
  const pegged = activities.orders[activity].map(
    (order) => orders.name[order] + (timeline.lateOrders[order] ? " (late)" : ""),
  );
  const more = pegged.length > MOST_ORDERS ? ` and ${pegged.length - MOST_ORDERS} more` : "";
  const marks = [
    timeline.pinned.has(activity) && "pinned",
    timeline.fixed.has(activity) && "fixed",
  ];
  show(
    event,
    element("strong", {}, timeline.operation(activity), kind !== "process" && ` · ${kind}`),
    facts([
      ["Lot", [activities.lot[activity], ...marks].filter(Boolean).join(", ")],
      ["Quantity", !["changeover", "setup"].includes(kind) && number(tasks.quantity[bar])],
      ["On", timeline.resourceNames(bar).join(", ")],
      ["Start", clock.text(tasks.start[bar])],
      ["End", clock.text(tasks.end[bar])],
      ["Orders", pegged.slice(0, MOST_ORDERS).join(", ") + more],
    ]),
  );
}
