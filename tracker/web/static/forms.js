// Small comforts for every form. Each form works without them.

import { storedBy, today } from "./controls.js";

const all = (selector) => [...document.querySelectorAll(selector)];

function follow(control, update) {
  control.addEventListener("input", update);
  update();
}

// A second tap while the first is on its way would only be refused.
for (const form of all("form[method=post]")) {
  let button, label;
  form.addEventListener("submit", (event) => {
    if (button?.ariaBusy === "true") return event.preventDefault();
    button = event.submitter?.dataset.busy ? event.submitter : form.querySelector("[data-busy]");
    label = button?.textContent;
    if (button) Object.assign(button, { ariaBusy: "true", textContent: button.dataset.busy });
  });
  addEventListener("pageshow", () => button?.ariaBusy && Object.assign(button, { ariaBusy: null, textContent: label }));
}

// Enter moves to the next field, so that a slip stores nothing. Only on the button itself does it send the form.
const FIELDS = "input:not([type=hidden], [type=file]), select";
for (const form of all("form[method=post]:not(:has([data-enter-sends]))")) {
  for (const field of form.querySelectorAll(FIELDS)) field.enterKeyHint = "next";
  form.addEventListener("keydown", (event) => {
    const { target } = event;
    if (event.key !== "Enter" || event.isComposing) return;
    if (event.repeat && target.matches("button")) event.preventDefault();
    if (!target.matches(FIELDS)) return;
    event.preventDefault();
    const stops = [...form.querySelectorAll(`${FIELDS}, textarea, button:not([type=button])`)];
    for (const next of stops.slice(stops.indexOf(target) + 1)) {
      // What is hidden or disabled takes no focus.
      if (next.type !== "radio" || next.name !== target.name) next.focus();
      if (document.activeElement === next) break;
    }
  });
}

// A question that must be answered, even with no signal. Each answer may be a field of its own.
for (const question of all("[data-must-answer]")) {
  const answers = [...question.querySelectorAll("[type=radio]")];
  const objection = question.querySelector("[data-objection]");
  question.addEventListener("input", ({ target }) => {
    if (target.checked) for (const answer of answers) answer.checked = answer === target;
    objection.textContent = "";
  });
  const insist = (event) => {
    if (event.target !== answers[0].form || question.offsetParent === null || answers.some((answer) => answer.checked)) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    objection.textContent = question.dataset.mustAnswer;
    answers[0].focus();
  };
  addEventListener("submit", insist, { capture: true });
}

document.getElementById("problems")?.focus();

const inWords = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", year: "numeric", timeZone: "UTC" });
for (const echo of all("[data-day-of]")) {
  const input = document.getElementById(echo.dataset.dayOf);
  follow(input, () => (echo.textContent = input.valueAsDate ? inWords.format(input.valueAsDate) : ""));
}

// The button names what it will store, since some of that may be out of view.
const inAList = new Intl.ListFormat("en-GB");
for (const form of all("form").filter((each) => each.querySelector("[data-stores]"))) {
  const button = form.querySelector("[data-busy]");
  const verb = button.textContent;
  const name = () => {
    const day = form.elements.day;
    const dated = day?.valueAsDate && day.value !== today() && `for ${inWords.format(day.valueAsDate)}`;
    if (button.ariaBusy !== "true") button.textContent = [verb, inAList.format(storedBy(form)), dated].filter(Boolean).join(" ");
  };
  follow(form, name);
  new MutationObserver(name).observe(button, { attributeFilter: ["aria-busy"] });
}

for (const part of all("[data-shown-when]")) {
  const control = document.getElementById(part.dataset.shownWhen);
  const { startsWith, oneOf = "" } = part.dataset;
  const shown = (value) => (startsWith ? value.startsWith(startsWith) : oneOf.trim().split(" ").includes(value));
  follow(control, () => (part.hidden = !shown(control.value)));
}

for (const select of all("[data-local-zone]")) {
  if (!select.value) select.value = Intl.DateTimeFormat().resolvedOptions().timeZone;
}

for (const input of all("[data-suggest]")) {
  input.addEventListener("input", async () => {
    const asked = input.value;
    const reply = await fetch(`${input.dataset.suggest}?q=${encodeURIComponent(asked)}`).catch(() => null);
    if (!reply?.ok || reply.redirected) return;
    const models = await reply.json();
    if (input.value === asked) input.list.replaceChildren(...models.map(([name, kind]) => new Option(kind, name)));
  });
}
