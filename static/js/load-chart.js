import { drawChart, pageData, token } from "./charts.js";

const { labels, capacity, kinds } = pageData("load-data");

const bars = Object.entries(kinds).map(([kind, hours]) => ({
  label: kind[0].toUpperCase() + kind.slice(1),
  data: hours,
  backgroundColor: token(kind === "production" ? "kind-process" : `kind-${kind}`),
  maxBarThickness: 46,
  order: 1,
}));

const limit = {
  type: "line",
  label: "Capacity",
  data: capacity,
  stack: "capacity",
  stepped: "middle",
  borderColor: token("ink"),
  backgroundColor: token("ink"),
  borderWidth: 1.5,
  pointRadius: capacity.length > 1 ? 0 : 4,
};

drawChart(document.getElementById("load-chart"), {
  type: "bar",
  data: { labels, datasets: [...bars, limit] },
  options: {
    interaction: { mode: "index", intersect: false },
    scales: {
      x: { stacked: true, grid: { display: false }, ticks: { maxRotation: 0, font: { size: 11 } } },
      y: { stacked: true, beginAtZero: true, grace: "5%", title: { display: true, text: "Hours" } },
    },
  },
});
