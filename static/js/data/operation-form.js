// Keeps what an operation's type does not use out of the way. Whatever has an error stays in view.

const read = (id) => JSON.parse(document.getElementById(id).textContent);
const { fields, resources, tabs } = read("types-that-use");
const choice = document.getElementById("id_type");

function show(typesByName, type, selector) {
  for (const [name, types] of Object.entries(typesByName)) {
    const elements = [...document.querySelectorAll(selector(name))];
    const faulty = elements.some((element) => element.querySelector("[aria-invalid=true]"));
    for (const element of elements) {
      element.classList.toggle("unused", !faulty && !types.includes(type));
    }
  }
}

function showType() {
  const type = choice?.value ?? read("stored-type");
  show(fields, type, (name) => `.form-row:has(> .field-line.field-${name})`);
  show(resources, type, (name) => `#resources-group :is(.column-${name}, .field-${name})`);
  show(tabs, type, (name) => `#tabs-wrapper a[href="#${name}"]`);
}

choice?.addEventListener("change", showType);
showType();
