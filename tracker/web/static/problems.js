// Saying on a form, at the top and at each field, why it was not saved.

import { element, notice } from "./notices.js";
import { answers } from "./numbers.js";

export function clearProblems(form) {
  for (const said of form.querySelectorAll('#problems, .error[id$="-error"]')) said.remove();
  for (const control of form.querySelectorAll("[aria-invalid]")) control.removeAttribute("aria-invalid");
}

function show(form, summary, errors = []) {
  for (const error of errors) {
    const control = document.getElementById(error.id.replace(/-error$/, ""));
    control?.closest(".field, fieldset")?.querySelector("label, legend")?.after(error);
    if (control?.matches("input, select, textarea")) {
      const described = new Set([...(control.getAttribute("aria-describedby")?.split(" ") ?? []), error.id]);
      control.setAttribute("aria-describedby", [...described].join(" "));
      control.setAttribute("aria-invalid", "true");
    }
    for (let part = control?.closest("details"); part; part = part.parentElement.closest("details")) part.open = true;
  }
  form.prepend(Object.assign(summary, { id: "problems", tabIndex: -1 }));
  summary.setAttribute("role", "alert");
  summary.focus();
}

export const showNotSaved = (form, lines, actions) => show(form, notice("bad", lines, actions));

// The server's own page has the words. They are moved onto this one, which has the photos.
export function showRefusal(form, page) {
  const question = page.getElementById("confirmed");
  if (question) {
    document.getElementById("confirmed")?.remove();
    form.lastElementChild.before(question);
  }
  show(form, page.getElementById("problems"), page.querySelectorAll('.error[id$="-error"]'));
}

// Doubts alone are passed with one touch, which calls `insist`.
export function showProblems(form, problems, insist) {
  const isQuery = problems.every((each) => each.isDoubt);
  const keep = element("button", { type: "button", onclick: insist }, "It is right: keep it");
  const summary = notice(isQuery ? "caution" : "bad", [], isQuery ? [keep] : []);
  const items = problems.map(({ at, says }) => element("li", {}, element("a", { href: `#${at}` }, says)));
  summary.lastChild.prepend(element("h2", {}, isQuery ? "Is this right?" : "There is a problem"), element("ul", {}, ...items));
  const firsts = problems.filter(({ at }, index) => problems.findIndex((each) => each.at === at) === index);
  const errorOf = ({ at, says, input, meanings }) => element("p", { className: "error", id: `${at}-error` }, says, meanings ? answers(input, meanings) : "");
  show(form, summary, firsts.map(errorOf));
}
