// Warns, as it is typed, of a grease other than the last.

const fold = (name) => name.normalize("NFKC").toLowerCase().trim().replace(/\s+/g, " ");

for (const input of document.querySelectorAll("[data-last-grease]")) {
  const last = input.dataset.lastGrease;
  const update = () => {
    const differs = last && fold(input.value) && fold(input.value) !== fold(last);
    input.form.querySelector("[data-grease-warning]").textContent = differs
      ? `This is not the last grease, ${last}. Greases may not mix.`
      : "";
  };
  input.addEventListener("input", update);
  update();
}
