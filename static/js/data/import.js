// The import pages: the chosen files, options that outdate the preview, and a worker's progress.

const POLL_MS = 700;

function listChosenFiles(input) {
  const badges = [...input.files].map(({ name }) =>
    Object.assign(document.createElement("span"), { className: "badge info", textContent: name }),
  );
  document.getElementById("chosen-files").replaceChildren(...badges);
}

function watchDropzone(zone) {
  const input = zone.querySelector("input");
  input.addEventListener("change", () => listChosenFiles(input));
  input.addEventListener("dragenter", () => zone.classList.add("over"));
  for (const name of ["dragleave", "drop"]) {
    input.addEventListener(name, () => zone.classList.remove("over"));
  }
}

function watchOptions(form) {
  form.addEventListener("change", ({ target }) => {
    const confirm = document.getElementById("confirm-import");
    if (confirm) Object.assign(confirm, { disabled: true, textContent: "Preview again first" });
    if ("resubmit" in target.dataset) form.requestSubmit();
  });
}

async function followProgress(form) {
  const stage = document.getElementById("stage");
  try {
    const response = await fetch(form.dataset.progress);
    const { active, text, waiting } = await response.json();
    if (!active) {
      window.location.reload();
      return;
    }
    stage.textContent = text;
    document.getElementById("skip-queue")?.toggleAttribute("hidden", !waiting);
  } catch {
    stage.textContent = "The server does not answer. Trying again.";
  }
  setTimeout(followProgress, POLL_MS, form);
}

function showBusy(form) {
  form.addEventListener("submit", () => form.setAttribute("aria-busy", "true"));
  window.addEventListener("pageshow", () => form.removeAttribute("aria-busy"));
}

document.querySelectorAll(".dropzone").forEach(watchDropzone);
document.querySelectorAll("#import-options").forEach(watchOptions);
document.querySelectorAll("[data-progress]").forEach(followProgress);
document.querySelectorAll("[data-busy]").forEach(showBusy);
