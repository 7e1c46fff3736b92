// What can be checked at the crane, by the needs and figures that the page declares. The server judges it all again.
// A problem is { at, says }, where `at` is its field's id. With `isDoubt`, the value may well be true.

import { isTick, today } from "./controls.js";
import { readNumber } from "./numbers.js";

const DAY_MS = 86400000;
const RUN = /(\d+)(?:\s*(?:[-–—]|to)\s*(\d+))?/gi;
const IN_WORDS = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", year: "numeric", timeZone: "UTC" });
const dayText = (day) => IN_WORDS.format(new Date(day));
const hoursText = (hours) => `${hours.toLocaleString("en")} h`;
const declared = (form, what) => JSON.parse(form.querySelector(`[data-${what}]`)?.textContent ?? "null");

// What lies under a task that is not ticked is not stored.
function counts(part) {
  const isOff = (reveals) => reveals && !reveals.querySelector(":scope > .choice :checked");
  for (let within = part.closest(".revealed"); within; within = within.parentElement.closest(".revealed")) {
    if (isOff(within.closest(".reveals"))) return false;
  }
  const isInspected = part.closest("form").querySelector("[name=task][value=inspection]:checked");
  return !part.matches(":disabled") && Boolean(isInspected || !part.closest(".inspecting"));
}

const all = (within, selector) => [...within.querySelectorAll(selector)].filter(counts);
const isFilled = (control) => (isTick(control) ? control.checked : control.value.trim() !== "");
const has = (form, selector) => all(form, selector).some(isFilled);
const labelOf = (control) => (control.getAttribute("aria-label") ?? control.labels[0].firstChild.textContent).trim();

export const isBadNews = (form) => has(form, declared(form, "checks").bad_news);

export function readingOf(form, meter = form.elements.meter) {
  const { day } = form.elements;
  const hours = meter && readNumber(meter).value;
  return hours !== undefined && day.value ? { hours, day: day.value } : null;
}

function* missing(form, { needs }) {
  for (const { at, when, needs: selector, says } of needs) if ((!when || has(form, when)) && !has(form, selector)) yield { at, says };
}

function* numbers(form) {
  for (const input of all(form, "input[inputmode=decimal]")) {
    const { fault, meanings } = readNumber(input);
    if (fault) yield { at: input.name, says: `${labelOf(input)}: ${fault}.`, input, meanings };
  }
}

// The tablet's clock may be the one that is wrong, so this is only a doubt.
function* date(form) {
  const { day, past } = form.elements;
  if (!day.valueAsDate || day.value === day.defaultValue) return;
  if (day.valueAsDate > new Date(today())) yield { at: "day", says: `${dayText(day.valueAsDate)} is in the future.`, isDoubt: true };
  else if (past && day.value === today() && has(form, "[name=task][value=inspection]")) {
    yield { at: "day", says: "Only a past inspection is entered without its checklist and signature.", isDoubt: true };
  }
}

function meterDoubt(input, rules, earlier) {
  const now = readingOf(input.form, input);
  if (!now) return null;
  const { last, lastDay } = input.dataset;
  const known = [...(last ? [{ hours: Number(last), day: lastDay }] : []), ...earlier];
  for (const then of known.sort((one, other) => other.day.localeCompare(one.day))) {
    const days = (Date.parse(now.day) - Date.parse(then.day)) / DAY_MS;
    const run = days < 0 ? then.hours - now.hours : now.hours - then.hours;
    if (run >= 0 && run <= rules.hours_a_day * (Math.abs(days) + 1)) continue;
    const how = run >= 0 ? `more than ${rules.hours_a_day} h a day away from` : days < 0 ? "higher than" : "lower than";
    return `${hoursText(now.hours)} is ${how} the reading of ${hoursText(then.hours)} on ${dayText(then.day)}.`;
  }
  return null;
}

// A round has a row for each machine's meter.
function* meter(form, rules, earlier) {
  for (const input of form.querySelectorAll("[name=meter], input[data-row]")) {
    const doubt = meterDoubt(input, rules, earlier);
    if (doubt) yield { at: input.name, says: "row" in input.dataset ? `${labelOf(input)}: ${doubt}` : doubt, isDoubt: true };
  }
}

function* bolts(form) {
  for (const ring of all(form, "[data-ring]")) {
    const count = ring.querySelectorAll("[data-bolt]").length;
    const name = ring.querySelector("legend").textContent.split(":")[0].trim().toLowerCase();
    for (const field of ring.querySelectorAll("[data-marked]")) {
      const runs = [...field.value.matchAll(RUN)].map(([, first, last = first]) => [Number(first), Number(last)]);
      const isUnread = /[^\s,;.]/.test(field.value.replace(RUN, "")) || runs.some(([first, last]) => first < 1 || last < first);
      const highest = Math.max(0, ...runs.flat());
      if (isUnread) yield { at: field.id, says: `“${field.value}” cannot be read as bolts. Type them as 3, 17 or as 1-17.` };
      else if (count && highest > count) yield { at: field.id, says: `The ${name} has ${count} bolts, so there is no bolt ${highest}.`, isDoubt: true };
    }
  }
}

function* clearances(form, rules) {
  const given = declared(form, "gauges");
  for (const row of given ? all(form, "[data-position]") : []) {
    const inputs = all(row, "input").filter((input) => readNumber(input).value !== undefined);
    if (!inputs.length) continue;
    const { method, unit } = form.elements;
    const [perUnit, lastMm] = [given.units_mm[unit.value], given.methods[method.value]?.last_mm[row.dataset.position]];
    const ratios = inputs.map((input) => (readNumber(input).value * perUnit) / lastMm);
    const isFarOff = lastMm >= rules.near_zero_mm && ratios.some((ratio) => Math.max(ratio, 1 / ratio) >= rules.far_off_ratio);
    if (!isFarOff && row.dataset.state !== "uncertain") continue;
    const typed = `${labelOf(row.querySelector("input"))}: ${inputs.map((input) => input.value.trim()).join(" and ")} ${unit.value}`;
    const previous = lastMm === undefined ? "" : ` The previous reading was ${Number((lastMm / perUnit).toPrecision(3))} ${unit.value}.`;
    yield { at: inputs[0].name, says: `${typed} looks like a slip.${previous} Check the decimal mark, the unit and the set-up.`, isDoubt: true };
  }
}

// inspection.js has stopped an unsigned one before this.
function* checklist(form) {
  for (const { textContent } of all(form, "[data-left]")) {
    if (textContent) yield { at: "signed", says: `${textContent} It will not reset the deadline.`, isDoubt: true };
  }
}

// `earlier` are the meter's readings that were entered on this tablet and that the page does not know of.
export function problemsOf(form, earlier) {
  const rules = declared(form, "checks");
  return [missing, numbers, date, meter, bolts, clearances, checklist].flatMap((check) => [...check(form, rules, earlier)]);
}
