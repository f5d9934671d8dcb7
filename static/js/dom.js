// Builds elements. Strings become text nodes, so a user's text is never read as markup.

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.flat().filter(Boolean));
  return node;
}

/** A list of terms and values, without those that have no value. */
export function facts(pairs) {
  const rows = pairs
    .filter(([, value]) => value?.length !== 0 && value)
    .flatMap(([term, value]) => [element("dt", {}, term), element("dd", {}, value)]);
  return element("dl", { className: "facts" }, rows);
}

export function number(value, places = 2) {
  return value.toLocaleString("en-GB", { maximumFractionDigits: places });
}

export function count(amount, noun) {
  return `${number(amount)} ${noun}${amount === 1 ? "" : "s"}`;
}
