// Shows the positions, repeats and earlier values that go with what is chosen. Hidden fields are not sent.

const part = document.querySelector("[data-clearance]");
const chosen = (name) => part.querySelector(`[name=${name}]`).value;

function update() {
  for (const position of part.querySelectorAll("[data-patterns]")) {
    position.hidden = !position.dataset.patterns.split(" ").includes(chosen("pattern"));
    position.querySelectorAll("input").forEach((input, index) => {
      input.hidden = index >= Number(chosen("repeats"));
      input.disabled = input.hidden || position.hidden;
    });
  }
  for (const hint of part.querySelectorAll("[data-when]")) {
    hint.hidden = hint.dataset.when !== `${chosen("method")} ${chosen("unit")}`;
  }
}

part.addEventListener("change", update);
update();
