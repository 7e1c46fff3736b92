// Small comforts for every form. Each form works without them.

const all = (selector) => [...document.querySelectorAll(selector)];

function follow(control, update) {
  control.addEventListener("input", update);
  update();
}

// A second tap while the first is on its way would only be refused.
for (const form of all("form[method=post]")) {
  const button = form.querySelector("[data-busy]");
  const label = button?.textContent;
  form.addEventListener("submit", (event) => {
    if (button?.ariaBusy === "true") return event.preventDefault();
    if (button) Object.assign(button, { ariaBusy: "true", textContent: button.dataset.busy });
  });
  addEventListener("pageshow", () => button && Object.assign(button, { ariaBusy: null, textContent: label }));
}

document.getElementById("problems")?.focus();

const inWords = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", year: "numeric", timeZone: "UTC" });
for (const echo of all("[data-day-of]")) {
  const input = document.getElementById(echo.dataset.dayOf);
  follow(input, () => (echo.textContent = input.valueAsDate ? inWords.format(input.valueAsDate) : ""));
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
