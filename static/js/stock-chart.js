import { drawChart, pageData, token } from "./charts.js";
import { Clock } from "./clock.js";

const { stock, safety, end, timezone } = pageData("stock-data");
const clock = new Clock(0, timezone);
const start = stock[0].x;
const last = end + Math.max(3600, (end - start) / 40);

function steps(label, points, style) {
  const data = [...points, { x: last, y: points.at(-1).y }];
  return { label, data, stepped: "before", pointRadius: 0, borderWidth: 2, ...style };
}

const datasets = [
  steps("Stock", stock, {
    borderColor: token("primary"),
    backgroundColor: "#2563eb22",
    fill: true,
  }),
];
if (safety.some((point) => point.y)) {
  datasets.push(steps("Safety stock", safety, { borderColor: token("late"), borderDash: [6, 4] }));
}

const scale = clock.scaleFor((last - start) / 12);

drawChart(document.getElementById("stock-chart"), {
  type: "line",
  data: { datasets },
  options: {
    interaction: { mode: "nearest", axis: "x", intersect: false },
    plugins: { tooltip: { callbacks: { title: ([point]) => clock.text(point.parsed.x) } } },
    scales: {
      x: {
        type: "linear",
        min: start,
        max: last,
        afterBuildTicks(axis) {
          const ticks = clock.ticks(scale.unit, start, last).filter((time) => time >= start);
          axis.ticks = ticks.map((value) => ({ value }));
        },
        ticks: { callback: (time) => clock.format(time, scale.alone) },
      },
      y: { beginAtZero: true, grace: "5%" },
    },
  },
});
