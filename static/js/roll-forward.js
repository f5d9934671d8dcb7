import { post } from "./api.js";
import { editRows, onSubmit, rowsOf } from "./rows.js";

const form = document.getElementById("roll-forward");
const saved = document.getElementById("saved");

editRows(form, document.getElementById("running-rows"));

onSubmit(form, async () => {
  saved.hidden = true;
  await post(form.action, { at: form.dataset.at, running: [], ...rowsOf(form) });
  saved.hidden = false;
});
