// Behaviour that any page asks for with a data attribute, since the CSP forbids inline handlers.

import { followLiveRegions } from "./regions.js";

// A date field reports a change for each digit typed, so typing submits on Enter or on leaving it.
let typing = false;
document.addEventListener("keydown", ({ target }) => (typing = target.type?.startsWith("date")));
document.addEventListener("pointerdown", () => (typing = false));

document.addEventListener("change", ({ target }) => {
  const form = target.closest("form[data-autosubmit]");
  if (form && typing) target.onblur = () => form.requestSubmit();
  else form?.requestSubmit();
});

document.addEventListener("submit", (event) => {
  const question = event.target.dataset.confirm;
  if (question && !window.confirm(question)) event.preventDefault();
});

document.addEventListener("click", ({ target }) => {
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (!menu.contains(target)) menu.open = false;
  }
  if (target.closest("[data-print]")) window.print();
  if (target.closest("[data-close]")) target.closest("dialog").close();
  const opener = target.closest("[data-open]");
  if (opener) document.getElementById(opener.dataset.open).showModal();
});

followLiveRegions();
