// Forms whose rows are added and removed in the page and then sent to the API as JSON.

import { ApiError } from "./api.js";

function values(row) {
  const found = {};
  for (const field of row.querySelectorAll("[name]")) {
    if (field.type === "checkbox") {
      if (field.checked) (found[field.name] ??= []).push(field.value);
    } else if (field.value) {
      found[field.name] = field.value;
    }
  }
  return found;
}

/** The fields of each `data-row`, listed under that attribute's value. */
export function rowsOf(form) {
  const lists = {};
  for (const row of form.querySelectorAll("[data-row]")) {
    (lists[row.dataset.row] ??= []).push(values(row));
  }
  return lists;
}

/** A `data-add` button copies the template that it names into `container`. */
export function editRows(form, container, onChange = () => {}) {
  form.addEventListener("click", ({ target }) => {
    const template = target.closest("[data-add]")?.dataset.add;
    if (template) {
      container.append(document.querySelector(`template#${template}`).content.cloneNode(true));
      container.lastElementChild.querySelector("[name]").focus();
    }
    target.closest("[data-remove]")?.closest("[data-row]").remove();
    onChange();
  });
}

export function onSubmit(form, send) {
  const errors = form.querySelector("[data-errors]");
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    errors.hidden = true;
    form.inert = true;
    try {
      await send();
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      errors.textContent = error.message;
      errors.hidden = false;
    } finally {
      form.inert = false;
    }
  });
}
