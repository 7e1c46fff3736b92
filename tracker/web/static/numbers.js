// Numbers as people type them. The server's side of this rule is schemas/typed_numbers.py.

import { element } from "./notices.js";

const PLAIN = /^[+-]?(\d+[.,]?\d*|[.,]\d+)$/;
const GROUPED = /^([+-]?[1-9]\d{0,2}([ ,.'’])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/;
const TWO_WAYS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const DAY_MS = 86400000;

const plain = (typed) => typed.replace(/\P{No}/gu, (mark) => mark.normalize("NFKC")).trim().replaceAll("−", "-");
const forField = (number) => (TWO_WAYS.test(number) ? `${number}0` : `${number}`);

// What a text can mean: nothing if it is not a number, else one number or two.
// `size` is "small" where the only mark is the decimal one, "large" where 14,200 is read as printed, or "any".
export function meanings(typed, { size = "small", last = null, days = 0 } = {}) {
  const text = plain(typed);
  if (!PLAIN.test(text)) {
    const [, whole, mark, fraction = 0] = GROUPED.exec(text) ?? [];
    return whole ? [Number(`${whole.replaceAll(mark, "")}.${fraction}`)] : [];
  }
  const both = [Number(text.replace(",", ".")), Number(text.replace(/[.,]/, ""))];
  if (size === "small" || !TWO_WAYS.test(text)) return [both[0]];
  const fits = (it) => last !== null && days >= 0 && last <= it && it <= last + 24 * (days + 1);
  if (fits(both[0])) return both;
  return fits(both[1]) || (size === "large" && text.includes(",")) ? [both[1]] : both;
}

// Gives {} for an empty field, else { value }, { fault } or { fault, meanings }.
export function readNumber(input) {
  const typed = input.value.trim();
  if (!typed) return {};
  const { number: size, last, lastDay, least, most } = input.dataset;
  const day = input.form?.elements.day?.value || new Date().toISOString().slice(0, 10);
  const since = last ? { last: Number(last), days: (Date.parse(day) - Date.parse(lastDay)) / DAY_MS } : {};
  const found = meanings(typed, { size, ...since });
  if (!found.length) return { fault: `“${typed.slice(0, 40)}” is not a number` };
  if (found.length > 1) return { fault: `“${typed}” could be ${found.map(forField).join(" or ")}. Say which`, meanings: found };
  if (found[0] < Number(least)) return { fault: `it must be at least ${least}` };
  if (found[0] > Number(most)) return { fault: `it must be at most ${Number(most).toLocaleString("en")}` };
  return { value: found[0] };
}

// The buttons that answer a question about two meanings. They go inside the field's error.
export function answers(input, found) {
  const buttons = found.map(forField).map((text) => {
    const button = element("button", { type: "button" }, text);
    Object.assign(button.dataset, { means: text, field: input.id });
    return button;
  });
  return element("span", { className: "meanings" }, ...buttons);
}

function fill(input, text) {
  input.value = text;
  input.dispatchEvent(new Event("input", { bubbles: true }));
}

// An entry that may be sent days later must mean the same then, and its author sees how it was read.
function spellOut(input) {
  if (!input.dataset?.number || !input.form.dataset.offline || !TWO_WAYS.test(plain(input.value))) return;
  const { value } = readNumber(input);
  if (value !== undefined) fill(input, forField(value));
}

addEventListener("change", ({ target }) => spellOut(target), true);
addEventListener("submit", ({ target }) => [...target.elements].forEach(spellOut), true);

addEventListener("click", ({ target }) => {
  const button = target.closest("[data-means]");
  if (!button) return;
  const input = document.getElementById(button.dataset.field);
  fill(input, button.dataset.means);
  input.removeAttribute("aria-invalid");
  button.closest(".error")?.remove();
  const problems = document.getElementById("problems");
  problems?.querySelector(`[href="#${CSS.escape(input.id)}"]`)?.closest("li")?.remove();
  if (problems?.querySelector("ul")?.children.length === 0) problems.remove();
});
