import { post } from "./api.js";
import { pageData } from "./charts.js";
import { editRows, onSubmit, rowsOf } from "./rows.js";

const form = document.getElementById("what-if");
const changes = document.getElementById("changes");

editRows(form, changes, () => {
  document.getElementById("run-what-if").disabled = !changes.children.length;
});

onSubmit(form, async () => {
  const body = { ...pageData("request-body"), what_if: rowsOf(form) };
  body.name = form.elements.title.value;
  if (form.elements.time_limit.value) body.parameters.time_limit = form.elements.time_limit.value;
  const run = await post(form.action, body);
  window.location.assign(`${form.dataset.runs}${run.id}/`);
});
