// The outbox page: what waits, what was sent, and how ready the tablet is for no signal.

import { chooseSites, chosenSites, keepPages } from "./keeping.js";
import { counted, element, whenText } from "./notices.js";
import { send } from "./sending.js";
import { entries, isMine, receipts, root } from "./storage.js";
import { describe } from "./waiting.js";

const part = (id) => document.getElementById(id);
const WORKER_MS = 5000;

function row(entry) {
  const photos = entry.files?.length && counted(entry.files.length, "photo", "photos");
  const facts = [whenText(entry.madeAt), photos, entry.fault, entry.remark].filter(Boolean).join(" · ");
  const title = entry.next ? element("a", { href: entry.next }, describe(entry)) : describe(entry);
  const [tone, words] = { stored: ["good", "Stored"], held: ["caution", "Sent to a manager"] }[entry.outcome] ?? ["caution", "Waiting"];
  return element("li", {}, element("span", {}, title, element("small", {}, facts)), element("span", { className: `badge ${tone}` }, words));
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
part("send").addEventListener("click", () => send().then(() => keepPages({ now: true })));
addEventListener("outbox", show);
show();
if (part("readiness")) {
  showReadiness();
  setInterval(showReadiness, 500);
}
