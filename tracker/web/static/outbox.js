// The outbox page: what waits, what was sent, and how ready the tablet is for no signal.

import { chooseSites, chosenSites, keepPages } from "./keeping.js";
import { askToDrop, mendLink } from "./mending.js";
import { counted, element, whenText } from "./notices.js";
import { obstacle, sendAfresh } from "./sending.js";
import { entries, isMine, receipts, root } from "./storage.js";
import { describe, OBSTACLES } from "./waiting.js";

const part = (id) => document.getElementById(id);
const WORKER_MS = 5000;

function stateOf({ outcome, review, question }) {
  if (outcome === "stored") return review ? "Stored: waits for review" : "Stored";
  return question ?? "Sent to a manager";
}

function row(entry) {
  const photos = entry.files?.length && counted(entry.files.length, "photo", "photos");
  const facts = [whenText(entry.madeAt), photos, entry.fault, entry.remark].filter(Boolean).join(" · ");
  const title = entry.next ? element("a", { href: entry.next }, describe(entry)) : describe(entry);
  const said = element("span", {}, title, element("small", {}, facts));
  const tone = entry.outcome === "stored" && !entry.review ? "good" : "caution";
  if (entry.outcome) return element("li", {}, said, element("span", { className: `badge ${tone}` }, stateOf(entry)));
  const drop = element("button", { type: "button", onclick: () => askToDrop(entry, part("waiting")) }, "Drop");
  return element("li", {}, said, element("span", { className: "actions unbroken" }, mendLink(entry, "Open"), drop));
}

function list(id, found, empty) {
  part(id).replaceChildren(...(found.length ? found.map(row) : [element("li", { className: "empty" }, empty)]));
}

async function show() {
  try {
    list("waiting", (await entries()).filter(isMine), "Nothing of yours waits.");
    list("sent", (await receipts()).reverse().slice(0, 20), "Nothing has been sent from here yet.");
  } catch {
    list("waiting", [], "This browser's storage is full or switched off, so it cannot keep entries.");
  }
}

function progressText({ kept, total, machines, left_out: leftOut, checkedAt }) {
  const beyond = leftOut ? ` ${counted(leftOut, "more machine is", "more machines are")} not kept: choose fewer sites.` : "";
  if (kept < total) return `Not ready: ${kept} of ${total} pages are up to date.${beyond}`;
  return `Ready: ${counted(machines, "machine", "machines")} kept, as of ${whenText(checkedAt)}.${beyond}`;
}

async function showReadiness() {
  const state = await (await self.caches?.match(`${root}outbox/state`))?.json();
  const refused = performance.now() > WORKER_MS && !(await navigator.serviceWorker?.getRegistration(root));
  const without = refused ? "Not ready: this browser will not keep pages. It needs HTTPS, with a certificate that it trusts." : "Not ready: no pages are kept yet.";
  part("readiness").textContent = state ? progressText(state) : without;
  part("may-be-cleared").hidden = Boolean(await navigator.storage?.persisted?.());
}

const boxes = [...document.querySelectorAll('[name="site"]')];
for (const box of boxes) {
  box.checked = chosenSites().includes(box.value);
  box.addEventListener("change", () => {
    chooseSites(boxes.filter((each) => each.checked).map((each) => each.value));
    keepPages({ now: true });
  });
}
part("send").addEventListener("click", async () => {
  if (part("tried").ariaBusy) return;
  Object.assign(part("tried"), { ariaBusy: "true", textContent: "Sending…" });
  await sendAfresh();
  Object.assign(part("tried"), { ariaBusy: null, textContent: `Tried at ${whenText(Date.now())}. ${OBSTACLES[obstacle] ?? ""}` });
  keepPages({ now: true });
});
addEventListener("outbox", show);
show();
if (part("readiness")) {
  showReadiness();
  setInterval(showReadiness, 500);
}
