// Brings the parts of a page that are marked `data-region` up to date without a reload.

/** Each answer has a new CSRF token, which is no reason to replace a button under the pointer. */
function markup(region) {
  const copy = region.cloneNode(true);
  for (const token of copy.querySelectorAll("[name=csrfmiddlewaretoken]")) token.remove();
  for (const menu of copy.querySelectorAll("details")) menu.open = false;
  return copy;
}

export async function refreshRegions() {
  const response = await fetch(window.location.href).catch(() => null);
  if (!response?.ok) return;
  if (response.redirected) {
    window.location.reload();
    return;
  }
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  for (const region of document.querySelectorAll("[data-region]")) {
    const fresh = page.getElementById(region.id);
    if (fresh && !markup(fresh).isEqualNode(markup(region))) region.replaceWith(fresh);
  }
  document.dispatchEvent(new Event("regions-refreshed"));
}

const POLL_MILLISECONDS = 1000;

/** Refreshes for as long as the server marks something `data-live`. */
export async function followLiveRegions() {
  while (document.querySelector("[data-live]")) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
    if (!document.hidden) await refreshRegions();
  }
}
