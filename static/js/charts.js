// Chart.js in the product's style. The page loads the library with a plain script tag first.

export function token(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

/** The data that a template left for a script with `json_script`. */
export function pageData(id) {
  return JSON.parse(document.getElementById(id).textContent);
}

export function drawChart(canvas, { type, data, options }) {
  const { defaults } = window.Chart;
  defaults.font.family = "Inter, system-ui, sans-serif";
  defaults.color = token("muted");
  defaults.borderColor = token("line");
  defaults.animation = false;
  defaults.maintainAspectRatio = false;
  defaults.plugins.legend.position = "bottom";
  Object.assign(defaults.plugins.legend.labels, { boxWidth: 11, boxHeight: 11 });
  return new window.Chart(canvas, { type, data, options });
}
