import { drawChart, pageData, token } from "./charts.js";

const section = document.getElementById("progress");

function line(label, colour, borderDash) {
  const style = { borderColor: colour, backgroundColor: colour, borderDash, borderWidth: 2 };
  return { label, data: [], stepped: "before", pointRadius: 1.5, ...style };
}

const chart = drawChart(section.querySelector("canvas"), {
  type: "line",
  data: {
    datasets: [line("Best plan", token("primary")), line("Lower bound", token("good"), [6, 4])],
  },
  options: {
    interaction: { mode: "nearest", axis: "x", intersect: false },
    scales: {
      x: { type: "linear", min: 0, title: { display: true, text: "Seconds" } },
      y: { grace: "8%", title: { display: true } },
    },
  },
});

function update() {
  const { points, seconds, unit } = pageData("progress-data");
  section.hidden = !points.length;
  if (!points.length) return;
  const end = Math.max(seconds, points.at(-1).seconds);
  const untilNow = [...points, { ...points.at(-1), seconds: end }];
  ["objective", "bound"].forEach((figure, position) => {
    chart.data.datasets[position].data = untilNow.map((p) => ({ x: p.seconds, y: p[figure] }));
  });
  chart.options.scales.y.title.text = unit;
  chart.update();
}

document.addEventListener("regions-refreshed", update);
update();
