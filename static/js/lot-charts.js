// A lot plan's stock curves, and a line's hours against its labour calendar.

import { drawChart, pageData, token } from "./charts.js";

const { days, products, lines } = pageData("lot-data");
const KINDS = ["process", "changeover", "load", "setup", "unload", "run", "purchase", "transfer"];

function curve(label, data, colour, extra = {}) {
  const style = { borderColor: colour, backgroundColor: colour, borderWidth: 2, pointRadius: 0 };
  return { type: "line", label, data, stack: label, order: 0, ...style, ...extra };
}

function bars(label, data, colour, stack) {
  return { type: "bar", label, data, stack, order: 1, backgroundColor: colour };
}

function sum(numbers) {
  return numbers.reduce((total, number) => total + number, 0);
}

function stockSeries(choice) {
  if (choice === "") {
    const largest = products.toSorted((a, b) => sum(b.demand) - sum(a.demand));
    const shown = products.filter((product) => largest.indexOf(product) < KINDS.length);
    return shown.map((product, n) => curve(product.name, product.closing, token(`kind-${KINDS[n]}`)));
  }
  const { closing, demand, short } = products[choice];
  const sold = demand.map((units, day) => units - short[day]);
  return [
    curve("Stock", closing, token("kind-process")),
    bars("Sold", sold, token("line-strong"), "demand"),
    bars("Short", short, token("late"), "demand"),
  ];
}

function hoursSeries(choice) {
  const part = (name) => lines[choice].map((day) => day[name]);
  const step = { stepped: "middle", borderWidth: 1.5 };
  return [
    bars("In fixed hours", part("fixed"), token("kind-run"), "hours"),
    bars("Paid extra", part("paid"), token("kind-changeover"), "hours"),
    bars("Changeovers not charged", part("uncharged"), token("late"), "hours"),
    curve("Fixed hours", part("free"), token("kind-process"), step),
    curve("Limit", part("limit"), token("ink"), step),
  ].filter(({ data }) => data.some(Boolean));
}

/** Draws a card's chart, and draws it again whenever its select changes. */
function follow(id, unit, series) {
  const card = document.getElementById(id);
  const select = card.querySelector("select");
  const chart = drawChart(card.querySelector("canvas"), {
    type: "bar",
    data: { labels: days, datasets: series(select.value) },
    options: {
      interaction: { mode: "index", intersect: false },
      scales: {
        x: { stacked: true, grid: { display: false }, ticks: { maxRotation: 0, maxTicksLimit: 7 } },
        y: { stacked: true, beginAtZero: true, grace: "4%", title: { display: true, text: unit } },
      },
    },
  });
  select.addEventListener("change", () => {
    chart.data.datasets = series(select.value);
    chart.update();
  });
}

follow("lot-stock", "Units", stockSeries);
follow("lot-hours", "Hours", hoursSeries);
