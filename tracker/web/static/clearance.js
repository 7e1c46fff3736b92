// Shows the positions, repeats and earlier values that go with what is chosen. Hidden fields are not sent.
// Readings are compared with thresholds that the server has worked out; no wear rule lives here.

import { readNumber } from "./numbers.js";

const part = document.querySelector("[data-clearance]");
const all = (selector) => [...part.querySelectorAll(selector)];
const chosen = (name) => part.querySelector(`[name=${name}]`).value;
const given = JSON.parse(part.querySelector("[data-gauges]")?.textContent ?? "null");
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const DUST_MM = 1e-9;
const PLACES = { mm: 2, in: 4, thou: 1 };
const LOOKS = {
  end_of_life: ["bad", "At or past the limit"],
  warning: ["caution", "Warning level reached"],
  ok: ["good", "Under the warning level"],
  no_limit: ["unknown", "No limit to judge it by"],
  no_baseline: ["unknown", "Earlier wear is unknown"],
  uncertain: ["unknown", "The readings do not add up"],
  first: ["unknown", "This becomes the baseline"],
  apart: ["unknown", "This becomes a late baseline for this mark"],
};

function showChosen() {
  for (const position of all("[data-patterns]")) {
    position.hidden = !position.dataset.patterns.split(" ").includes(chosen("pattern"));
    position.querySelectorAll("input").forEach((input, index) => {
      input.hidden = index >= Number(chosen("repeats"));
      input.disabled = input.hidden || position.hidden;
    });
  }
  for (const hint of all("[data-when]")) hint.hidden = hint.dataset.when !== `${chosen("method")} ${chosen("unit")}`;
  for (const diagram of all("[data-diagram]")) diagram.hidden = diagram.dataset.diagram !== chosen("pattern");
}

const wellUnder = (mm, other) => mm < Math.min(other * given.scatter.ratio, other - given.scatter.mm) - DUST_MM;
const method = () => given.methods[chosen("method")] ?? { gauges: [], baseline_mm: {}, last_mm: {} };

// Repeats that disagree are not averaged: the one that shows most wear counts.
function counted(position, repeats) {
  const [low, high] = [Math.min(...repeats), Math.max(...repeats)];
  if (!wellUnder(low, high) && high - low <= given.scatter.widest_mm + DUST_MM) return { mm: mean(repeats) };
  const unworn = chosen("method") === "settling" ? (method().baseline_mm[position] ?? 0) : 0;
  return { mm: unworn - low > high - unworn ? low : high, scattered: true };
}

function typedMm() {
  const typed = {};
  for (const row of all("[data-position]")) {
    const cells = [...row.querySelectorAll("input:enabled")].filter((input) => input.value.trim()).map(readNumber);
    if (cells.length && cells.every(({ value }) => value >= 0)) {
      const repeats = cells.map(({ value }) => value * given.units_mm[chosen("unit")]);
      typed[row.dataset.position] = counted(row.dataset.position, repeats);
    }
  }
  return typed;
}

const reaches = (mm, { from_mm, down_to_mm }) =>
  (from_mm !== null && mm >= from_mm - DUST_MM) || (down_to_mm !== null && mm <= down_to_mm + DUST_MM);

function judge(position, typed) {
  const { gauges, last_mm } = method();
  const known = { ...last_mm, ...Object.fromEntries(Object.entries(typed).map(([each, { mm }]) => [each, mm])) };
  const fell = chosen("method") !== "settling" && wellUnder(known[position], last_mm[position]);
  const isFirst = Object.keys(last_mm).length === 0;
  const [gauge] = gauges
    .filter(({ positions }) => positions.includes(position) && positions.every((each) => each in known))
    .sort((one, other) => other.positions.length - one.positions.length);
  if (!gauge) return { state: isFirst ? "first" : "apart" };
  const mm = mean(gauge.positions.map((each) => known[each]));
  const otherwise = fell || typed[position].scattered ? "uncertain" : isFirst ? "first" : gauge.otherwise;
  const state = reaches(mm, gauge.limit) ? "end_of_life" : reaches(mm, gauge.warning) ? "warning" : otherwise;
  if (isFirst) return { state };
  const increaseMm = Math.max(gauge.least_mm, mm - gauge.rises_from_mm, (gauge.falls_from_mm ?? -Infinity) - mm);
  const unit = chosen("unit");
  const paired = gauge.positions.length > 1 ? " (mean with the opposite)" : "";
  return { state, increase: `Increase ${(increaseMm / given.units_mm[unit]).toFixed(PLACES[unit])} ${unit}${paired}` };
}

function showIncreases() {
  const typed = typedMm();
  for (const row of all("[data-position]")) {
    const { position } = row.dataset;
    const { state, increase } = position in typed ? judge(position, typed) : {};
    const [tone, words] = LOOKS[state] ?? [""];
    const live = row.querySelector(".live");
    const textContent = [increase, words].filter(Boolean).join(". ");
    if (live.textContent !== textContent) Object.assign(live, { className: `live ${tone}`, textContent });
    row.dataset.state = state ?? "";
    for (const dot of all("[data-dot]")) if (dot.dataset.dot === position) dot.setAttribute("class", tone);
  }
  part.dataset.reachedBefore = Object.keys(given.methods).filter((name) => given.methods[name].is_reached).join(" ");
}

function update() {
  showChosen();
  if (given) showIncreases();
}

for (const event of ["input", "change"]) part.addEventListener(event, update);
update();
