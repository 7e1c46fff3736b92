// Asks about a first test that leaves positions empty, while the gauge is still at hand.

const question = document.querySelector("[data-gaps]");
const part = question.closest("[data-clearance]");
const agreed = question.querySelector("input");
const { methods } = JSON.parse(part.querySelector("[data-gauges]").textContent);
let askedAbout = "";

function gaps() {
  const isFirst = Object.keys(methods[agreed.form.elements.method.value]?.last_mm ?? {}).length === 0;
  const rows = [...part.querySelectorAll("[data-position]:not([hidden])")];
  const empty = rows.filter((row) => ![...row.querySelectorAll("input:enabled")].some((input) => input.value.trim()));
  return isFirst && empty.length < rows.length ? empty : [];
}

const named = (rows) => rows.map((row) => row.querySelector("label").textContent.replace(/^At /, "")).join(", ");

// The answer covers the positions that it was asked about, on this entry.
function forget() {
  question.hidden = true;
  agreed.checked = false;
}

agreed.form.addEventListener("input", () => named(gaps()) === askedAbout || forget());
agreed.form.addEventListener("reset", forget);

// On the way down, so that it comes before the outbox takes the entry.
addEventListener(
  "submit",
  (event) => {
    if (event.target !== agreed.form || part.offsetParent === null || agreed.checked || !gaps().length) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    askedAbout = named(gaps());
    question.hidden = false;
    question.querySelector(".live").textContent =
      `Nothing is entered at ${askedAbout}. This first test is the baseline, and wear can be measured only at the positions that it has.`;
    question.scrollIntoView({ block: "center" });
    agreed.focus();
  },
  { capture: true },
);
