// A signature does not cover the meter, so it is asked for only once something else has changed.

const signing = document.querySelector("[data-signs-again]");
const form = signing.closest("form");
const UNSIGNED = ["meter", "reason", "confirmed", "signed"];
const covered = () => JSON.stringify([...new FormData(form)].filter(([name]) => !UNSIGNED.includes(name)).map(([name, value]) => [name, value.name ?? value]));
const atFirst = covered();

function update() {
  signing.hidden = covered() === atFirst;
}

for (const event of ["input", "change"]) form.addEventListener(event, update);
update();
