// Calls to Planloom's own API, with the session of the page.

export class ApiError extends Error {
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/** The API's nested errors as lines, each with the path to its field. */
function errorLines(errors, path = []) {
  if (typeof errors === "string") return [path.length ? `${path.join(" ")}: ${errors}` : errors];
  return Object.entries(errors ?? {}).flatMap(([key, value]) => {
    const isRow = /^\d+$/.test(key);
    const silent = ["detail", "non_field_errors", "what_if"].includes(key);
    if (silent || (isRow && typeof value === "string")) return errorLines(value, path);
    return errorLines(value, [...path, isRow ? `row ${Number(key) + 1},` : key.replace("_", " ")]);
  });
}

async function call(url, options) {
  const response = await fetch(url, options).catch(() => {
    throw new ApiError("The server cannot be reached.", 0);
  });
  const body = await response.json().catch(() => `The server answered ${response.status}.`);
  if (!response.ok) throw new ApiError(errorLines(body).join("\n"), response.status);
  return body;
}

export function get(url) {
  return call(url);
}

export function post(url, body = {}) {
  const token = document.querySelector("meta[name=csrf-token]").content;
  const headers = { "Content-Type": "application/json", "X-CSRFToken": token };
  return call(url, { method: "POST", headers, body: JSON.stringify(body) });
}
