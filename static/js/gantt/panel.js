// The side panel: the selected lot's details, or what a move would do.

import { count, element, facts, number } from "../dom.js";

const panel = document.getElementById("gantt-panel");
const MOST_LINES = 12;
const ALWAYS_SHOWN = ["late_orders", "lateness_hours", "changeovers", "changeover_hours"];

function button(label, onclick, className = "button") {
  return element("button", { type: "button", className, onclick }, label);
}

function show(title, badges, onClose, ...content) {
  const close = button(element("span", { className: "icon" }, "close"), onClose);
  Object.assign(close, { className: "button square quiet push", ariaLabel: "Close" });
  const header = element("header", {}, element("h2", {}, title), badges, close);
  panel.replaceChildren(header, ...content.filter(Boolean));
  panel.hidden = false;
}

export function hidePanel() {
  panel.hidden = true;
}

function badge(text, tone = "") {
  return element("span", { className: `badge ${tone}` }, text);
}

function list(title, entries, describe) {
  if (!entries.length) return null;
  const lines = entries.slice(0, MOST_LINES).map((entry) => element("li", {}, describe(entry)));
  const rest = entries.length - lines.length;
  if (rest) lines.push(element("li", { className: "muted" }, `and ${rest} more`));
  return element("section", {}, element("h3", {}, title), element("ul", {}, lines));
}

function moveForm(details, clock, actions) {
  const value = clock.field(clock.parse(details.start));
  const start = element("input", { type: "datetime-local", name: "start", required: true, value });
  const current = details.resources.find((name) => details.allowed_resources.includes(name));
  const options = details.allowed_resources.map((n) => new Option(n, n, false, n === current));
  const resource = element("select", { name: "resource" }, options);
  const onsubmit = (event) => {
    event.preventDefault();
    actions.move(clock.parse(start.value), resource.value || null);
  };
  return element(
    "form",
    { onsubmit },
    element("label", { className: "field" }, "Move to start at", start),
    options.length > 1 && element("label", { className: "field" }, "Move to resource", resource),
    element(
      "div",
      { className: "row" },
      element("button", { className: "button" }, "Preview the move"),
      button(details.pinned ? "Unpin" : "Pin", actions.pin),
    ),
  );
}

/** `actions` has `close`, `select`, `orderUrl` and, if the lot can be edited, `move` and `pin`. */
export function showDetails(details, clock, actions) {
  const moment = (text) => clock.text(clock.parse(text));
  const order = (line) => [
    element("a", { href: actions.orderUrl(line.name) }, line.name),
    ` ${line.customer ?? ""} due ${clock.format(clock.parse(line.due), "{day} {month} {time}")} `,
    line.hours_late > 0 && badge(`${number(line.hours_late, 1)} h late`, "error"),
  ];
  const peg = (line) => [
    line.lot ? button(line.lot, () => actions.select(line.activity), "link") : "Stock",
    line.item ? ` · ${number(line.quantity)} ${line.item}` : ` · ${line.operation}`,
  ];
  show(
    `Lot ${details.lot}`,
    [details.pinned && badge("Pinned", "info"), details.fixed && badge(details.fixed)],
    actions.close,
    facts([
      ["Operation", details.operation],
      ["Item", details.item],
      [
        "Quantity",
        number(details.quantity) + (details.runs ? ` in ${count(details.runs, "run")}` : ""),
      ],
      ["Speed", { "-1": "Slow", 1: "Fast" }[details.speed]],
      ["Setup", details.setup],
      ["On", details.resources.join(", ")],
      ["Start", moment(details.start)],
      ["End", moment(details.end)],
    ]),
    actions.move && moveForm(details, clock, actions),
    list("For orders", details.orders, order),
    list("Made from", details.made_from, peg),
    list("Goes into", details.goes_into, peg),
  );
}

function change(amount, unit = "") {
  const tone = amount > 0 ? "bad" : amount < 0 ? "good" : "muted";
  const text = amount ? `${amount > 0 ? "+" : ""}${number(amount, 1)}${unit}` : "same";
  return element("span", { className: tone }, text);
}

function figureTable(figures) {
  const cell = (content) => element("td", { className: "number" }, content);
  const rows = figures
    .filter((figure) => figure.change || ALWAYS_SHOWN.includes(figure.name))
    .map((figure) => {
      const cells = [cell(number(figure.after, 1)), cell(change(figure.change))];
      return element("tr", {}, element("th", {}, figure.label), cells);
    });
  return element("table", { className: "table" }, element("tbody", {}, rows));
}

export function showEffect(effect, { confirm, cancel }) {
  const order = (line) => [
    `${line.order} `,
    line.hours !== null && change(line.hours, " h"),
    line.state_after !== line.state_before && ` now ${line.state_after.replace("_", " ")}`,
  ];
  const others = effect.moved.length - 1;
  const accept = button("Confirm the move", confirm, "button primary");
  show(
    "Effect of this move",
    [],
    cancel,
    element(
      "div",
      { className: "stack" },
      element(
        "p",
        {},
        `${effect.description}. `,
        others > 0 && `This moves ${count(others, "other step")}.`,
      ),
      element("div", { className: "row" }, accept, button("Cancel", cancel)),
    ),
    figureTable(effect.comparison.figures),
    list("Deliveries that move", effect.comparison.orders, order),
  );
  accept.focus();
}

export function showWaiting(cancel) {
  show("Effect of this move", [], cancel, element("p", { className: "muted" }, "Working it out…"));
}

export function showRefusal(reason, cancel) {
  const back = button("Back", cancel);
  const notice = element("div", { className: "notice error", role: "alert" }, reason);
  show("This move is not possible", [], cancel, notice, element("div", {}, back));
  back.focus();
}

export function focusMoveForm() {
  panel.querySelector("form input")?.focus();
}
