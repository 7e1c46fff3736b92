// Says on the deck what the server would refuse days later, when the tablet is back in signal.

import { isBadNews } from "./checks.js";
import { button, element, notice } from "./notices.js";

const signature = document.querySelector("[data-signature]");
const form = signature.closest("form");
const items = [...form.querySelectorAll("[data-item]")];
const has = (selector) => form.querySelector(selector) !== null;
const isTicked = (task) => has(`[name=task][value=${task}]:checked`);
const resultOf = (item) => item.querySelector("[type=radio]:checked")?.value ?? "not_examined";
let triedToSave = false;

function hasBadBolts() {
  const fields = [...form.querySelectorAll("[data-marked=loose], [data-marked=broken]")];
  return isTicked("bolt_check") && (has("[name=loose_bolts]:checked") || fields.some((field) => field.value.trim()));
}

function isPastLimit() {
  const before = form.querySelector("[data-clearance]")?.dataset.reachedBefore ?? "";
  if (!isTicked("clearance")) return before !== "";
  return has("[data-state=end_of_life]") || before.replace(form.elements.method.value, "").trim() !== "";
}

function objectionTo(item) {
  if (item === signature) {
    if (!triedToSave) return "";
    if (items.every((each) => resultOf(each) === "not_examined")) return "Examine one item at least.";
    return has("[name=signed]:checked") ? "" : "Sign the inspection. It is not saved unsigned.";
  }
  if (resultOf(item) !== "satisfactory") return "";
  if (item.dataset.item === "fasteners" && hasBadBolts()) return "Loose or broken bolts were found. Mark this deficient.";
  if (item.dataset.item === "clearance" && isPastLimit()) return "The clearance has reached its limit. Mark this deficient.";
  return "";
}

function update() {
  const mayLack = "geared" in signature.dataset ? ["seals"] : ["seals", "gear"];
  const left = items
    .filter((item) => resultOf(item) === "not_examined" || (resultOf(item) === "not_applicable" && !mayLack.includes(item.dataset.item)))
    .map((item) => item.querySelector("legend").textContent.toLowerCase());
  if (has("[name=gear_wear_seen]:checked") && !(form.elements.backlash_mm.value && form.elements.tooth_thickness_mm.value)) {
    left.push("backlash and tooth thickness");
  }
  signature.querySelector("[data-left]").textContent = left.length ? `Incomplete. Still to examine: ${left.join(", ")}.` : "";
  for (const item of [...items, signature]) item.querySelector("[data-objection]").textContent = objectionTo(item);
}

for (const event of ["input", "change"]) form.addEventListener(event, update);
for (const item of items) {
  item.querySelector("[value=deficient]").addEventListener("change", ({ target }) => {
    if (target.checked) item.querySelector("details").open = true;
  });
}

// An objection keeps the entry on the form, and must not keep its bad news there too.
function warnOfUnsavedNews(objected) {
  document.getElementById("unsaved-news")?.remove();
  if (!objected || !form.matches("[data-offline]") || !isBadNews(form)) return;
  const report = document.querySelector('main a[href$="/report"]');
  const lines = [
    element("strong", {}, "Not saved, so nobody else knows what you found. If the machine is unsafe, tag it now and tell the operator."),
    `Put this right and save again${report ? ", or report the fault first, which needs no signature" : ""}.`,
  ];
  const said = notice("bad", lines, report ? [button(report.href, "Report the fault")] : []);
  objected.append(Object.assign(said, { id: "unsaved-news", role: "alert" }));
}

// On the way down, so that it comes before the outbox takes the entry.
addEventListener(
  "submit",
  (event) => {
    if (event.target !== form) return;
    if (signature.offsetParent === null) return warnOfUnsavedNews(null);
    triedToSave = true;
    update();
    const objected = [...items, signature].find(objectionTo);
    warnOfUnsavedNews(objected);
    if (!objected) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    objected.scrollIntoView({ block: "center" });
    objected.querySelector("input").focus();
  },
  { capture: true },
);
update();
