// Shows the field of the column that is chosen.

const choice = document.getElementById("id_column");

function showChosen() {
  for (const field of document.querySelectorAll("[data-column]")) {
    field.hidden = field.dataset.column !== choice.value;
  }
}

choice.addEventListener("change", showChosen);
showChosen();
