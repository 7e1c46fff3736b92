// Counts the ticked rows of a list, and keeps them from page to page. The ticks work without it.

const form = document.getElementById("ticked");
const boxes = [...document.querySelectorAll(".tick input")];
const page = document.querySelector(".tick-all [data-page]");
const all = document.querySelector(".tick-all [name=all]");
const key = `ticked ${document.body.dataset.user} ${location.pathname} ${form.elements.retired?.value ?? ""}`;
const ticked = new Set(JSON.parse(sessionStorage.getItem(key) ?? "[]"));

// One field holds them all, which keeps the address short.
const rows = form.appendChild(Object.assign(document.createElement("input"), { type: "hidden", name: "row" }));
for (const box of [page, ...boxes]) box.removeAttribute("name");

function show() {
  const { noun } = form.dataset;
  for (const box of boxes) box.checked = all?.checked || ticked.has(box.value);
  const here = boxes.filter((box) => box.checked).length;
  page.checked = here === boxes.length;
  rows.value = [...ticked].join();
  form.hidden = !(ticked.size || all?.checked);
  const elsewhere = ticked.size > here ? `, ${ticked.size - here} not on this page` : "";
  const count = `${ticked.size} ${noun}${ticked.size === 1 ? "" : "s"} ticked${elsewhere}`;
  form.querySelector("strong").textContent = all?.checked ? `All ${noun}s that match` : count;
  sessionStorage.setItem(key, JSON.stringify([...ticked]));
}

document.addEventListener("change", ({ target }) => {
  if (target.form !== form) return;
  if (target === page) for (const box of boxes) box.checked = page.checked;
  if (target !== all) {
    if (all) all.checked = false;
    for (const box of boxes) box.checked ? ticked.add(box.value) : ticked.delete(box.value);
  }
  show();
});

form.addEventListener("reset", () => {
  ticked.clear();
  setTimeout(show);
});
addEventListener("pageshow", show);
show();
