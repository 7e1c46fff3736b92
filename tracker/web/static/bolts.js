// The ring diagram. Bolts lie too close for a glove, so a tap picks the nearest and big buttons do the rest.

// Numbers and runs of them, such as "3, 10-17". The server reads them in the same way.
const numbersIn = (text) =>
  [...text.matchAll(/(\d{1,4})(?:\s*(?:[-–—]|to)\s*(\d{1,4}))?/gi)].flatMap(([, first, last = first]) =>
    Array.from({ length: last - first + 1 }, (_, index) => Number(first) + index),
  );

function asTyped(numbers) {
  const runs = [];
  for (const number of [...new Set(numbers)].sort((one, other) => one - other)) {
    if (runs.at(-1)?.at(-1) === number - 1) runs.at(-1).push(number);
    else runs.push([number]);
  }
  return runs.map((run) => (run.length > 2 ? `${run[0]}-${run.at(-1)}` : run.join(", "))).join(", ");
}

function pointOutRepeats(ring, marked) {
  const bad = [...marked("loose"), ...marked("broken")];
  const again = numbersIn(ring.dataset.before).filter((number) => bad.includes(number));
  ring.querySelector("[data-again]").textContent = again.length
    ? `Loose or broken last time too: bolt ${again.join(", ")}. Find out why.`
    : "";
}

function driveDiagram(ring, field, marked) {
  const all = (selector) => [...ring.querySelectorAll(selector)];
  const svg = ring.querySelector("svg");
  const bolts = all("[data-bolt]");
  const order = bolts.map((bolt) => Number(bolt.dataset.bolt));
  const wrap = (number) => ((number - 1 + order.length) % order.length) + 1;
  const marksOf = (number) => ["loose", "broken", "replaced"].filter((mark) => marked(mark).includes(number));
  const toneOf = (number) => ({ loose: "caution", broken: "bad", replaced: "good" })[marksOf(number)[0]] ?? "";
  const before = numbersIn(ring.dataset.before);
  let picked = 1;
  let middle = 1;

  function draw() {
    const step = order.indexOf(picked);
    const place = `step ${step + 1} of ${order.length}`;
    bolts.forEach((bolt, index) => bolt.setAttribute("class", `${toneOf(order[index])} ${before.includes(order[index]) ? "before" : ""}`));
    for (const [end, share] of [[1, 0.62], [2, 0.86]]) {
      for (const axis of "xy") ring.querySelector("[data-pointer]").setAttribute(axis + end, bolts[step].getAttribute(`c${axis}`) * share);
    }
    ring.querySelector("[data-picked]").textContent = `Bolt ${picked}`;
    ring.querySelector("[data-step]").textContent = marksOf(picked).join(", ") || place;
    ring.querySelector("[data-said]").textContent = [`Bolt ${picked}`, place, ...marksOf(picked)].join(", ");
    all("[data-near]").forEach((button, index, { length }) => {
      const number = wrap(middle + index - Math.floor(length / 2));
      const ariaLabel = [`Bolt ${number}`, ...marksOf(number)].join(", ");
      Object.assign(button, { textContent: number, ariaLabel, ariaPressed: number === picked, className: toneOf(number) });
    });
    for (const button of all("[data-mark]")) button.ariaPressed = marked(button.dataset.mark).includes(picked);
  }

  function toggle(mark) {
    const now = marked(mark);
    const next = now.includes(picked) ? now.filter((number) => number !== picked) : [...now, picked];
    field(mark).value = asTyped(next);
    field(mark).dispatchEvent(new Event("input", { bubbles: true }));
  }

  ring.addEventListener("click", ({ target, clientX, clientY }) => {
    const { near, mark, move } = target.dataset;
    if (svg.contains(target)) {
      const box = svg.getBoundingClientRect();
      const angle = Math.atan2(clientX - box.x - box.width / 2, box.y + box.height / 2 - clientY);
      picked = middle = wrap(Math.round((angle / (2 * Math.PI)) * order.length) + 1);
    }
    if (near !== undefined) picked = Number(target.textContent);
    if (move) picked = middle = order.at((order.indexOf(picked) + Number(move)) % order.length);
    if (mark) toggle(mark);
    draw();
  });
  ring.addEventListener("input", draw);
  ring.querySelector("[data-controls]").hidden = false;
  draw();
}

for (const ring of document.querySelectorAll("[data-ring]")) {
  const field = (mark) => ring.querySelector(`[data-marked=${mark}]`);
  const marked = (mark) => numbersIn(field(mark).value);
  ring.addEventListener("input", () => pointOutRepeats(ring, marked));
  pointOutRepeats(ring, marked);
  if (ring.querySelector("svg")) driveDiagram(ring, field, marked);
}
