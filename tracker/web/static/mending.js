// Opening a waiting entry on its own form, and dropping one. It stays in the outbox as it was until it is saved again.

import { fill, isTick, typed } from "./controls.js";
import { button, element, notice, whenText } from "./notices.js";
import { holdOpen } from "./sending.js";
import { drop, entries, isMine, isPast, isUnsent, root } from "./storage.js";
import { describe } from "./waiting.js";

const valueIn = (entry, field) => entry.fields.find(([name]) => name === field)?.[1];
const isForHere = (entry) => location.pathname === root + entry.path.slice(1) && isPast === Boolean(valueIn(entry, "past"));
const MAY_BE_THERE = "The server may already have it: no reply came.";

// On its own page only the fragment changes, which needs no signal even where no pages are kept.
export function mendLink(entry, words) {
  const page = isForHere(entry) ? "" : root + entry.path.slice(1) + (entry.search ?? (valueIn(entry, "past") ? "?past=1" : ""));
  return button(`${page}#entry=${entry.number}`, words);
}

export const askedNumber = () => Number(location.hash.match(/^#entry=(\d+)$/)?.[1]);

// Returns what has no place on the form as it is now.
function show(form, entry) {
  const hidden = [...form.querySelectorAll("[type=hidden]")].map((control) => control.name);
  const sent = entry.fields.filter(([name]) => name === "id" || !["confirmed", ...hidden].includes(name));
  const blanks = typed(form).filter((control) => !control.options && control.type !== "hidden");
  for (const control of blanks) Object.assign(control, isTick(control) ? { checked: false } : { value: "" });
  const homeless = fill(form, sent.map((pair) => [...pair, true]), entry.files);
  for (const control of typed(form).filter((each) => each.type !== "radio" || each.checked)) {
    for (const type of ["input", "change"]) control.dispatchEvent(new Event(type, { bubbles: true }));
  }
  return homeless;
}

// Returns the entry and a function that ends the mending, or nothing if it no longer waits.
export async function openEntry(draft, number, dropped) {
  const { form } = draft;
  const entry = (await entries()).find((each) => each.number === number && isMine(each) && isForHere(each));
  document.getElementById("kept")?.remove();
  form.hidden = false;
  if (!entry) {
    form.before(Object.assign(notice("caution", ["That entry no longer waits. If it was sent, correct it from the outbox."], [button(`${root}outbox`, "Outbox")]), { id: "kept" }));
    return null;
  }
  const isOnlyHere = await isUnsent(entry);
  // Bad news does not wait to be mended, and what may be on the server is best settled at once.
  const release = isOnlyHere && !entry.isBadNews ? await holdOpen(entry) : null;
  await draft.pause();
  const homeless = show(form, entry);
  const lines = [
    element("strong", {}, `This is your waiting entry of ${whenText(entry.madeAt)}.`),
    "Save replaces it. If you leave this page, it is sent as it was.",
    !isOnlyHere && `${MAY_BE_THERE} If it has, your change goes to a manager.`,
    valueIn(entry, "units") !== form.elements.units.value && "You have changed your units since. Check every number against its unit.",
    homeless.length && `The form no longer has a place for: ${homeless.map((pair) => pair.slice(0, 2).join(" ")).join(", ")}.`,
  ];
  const said = notice("caution", lines, [element("button", { type: "button", onclick: () => askToDrop(entry, said, dropped) }, "Drop it")]);
  const end = () => {
    said.remove();
    history.replaceState(null, "", location.pathname + location.search);
    return release?.();
  };
  form.before(said);
  said.scrollIntoView({ block: "center" });
  return { entry, end };
}

// The question goes after `place`.
export async function askToDrop(entry, place, dropped = () => {}) {
  const isOnlyHere = await isUnsent(entry);
  const tick = element("input", { type: "checkbox", onchange: () => (yes.disabled = !tick.checked) });
  const yes = element("button", { type: "button", disabled: entry.tagsOut }, "Drop it for good");
  const no = element("button", { type: "button", className: "primary", onclick: () => question.remove() }, "Keep it");
  const lines = [
    describe(entry),
    element("strong", {}, `Drop this entry${entry.files.length ? " and its photos" : ""}? It cannot be brought back.`),
    entry.isBadNews && !entry.tagsOut && "It reports something wrong with the machine, which nobody else may know of.",
    !isOnlyHere && `${MAY_BE_THERE} Dropping it here does not withdraw it there: look at the machine when you have a signal.`,
    entry.tagsOut && element("label", { className: "choice" }, tick, element("span", {}, "It tags the machine out, and that was a mistake")),
  ];
  const question = Object.assign(notice("bad", lines, [no, yes]), { id: "dropping" });
  yes.addEventListener("click", async () => {
    if (!(await drop(entry, isOnlyHere))) return question.replaceWith(notice("caution", ["It was not dropped: it has just been sent."]));
    question.remove();
    dropped();
  });
  document.getElementById("dropping")?.remove();
  place.after(question);
  no.focus();
}
