// Saying what waits on this tablet, so that nobody does it twice.

import { ageText, button, counted, element, notice, whenText } from "./notices.js";
import { obstacle } from "./sending.js";
import { entries, isMine, receipts, root, user } from "./storage.js";

const { copyOf } = document.body.dataset;
const shownAt = copyOf ? Number(copyOf) : Date.now();
const MOST_LISTED = 5;
const OBSTACLES = { network: "The server cannot be reached.", login: "Sign in to send." };

export const describe = (entry) => [entry.about, entry.summary].filter(Boolean).join(": ");
const subjectOf = (path) => path.match(/\/(bearings|machines)\/\d+/)?.[0];

function copyNotice() {
  const age = `No connection. This copy is ${ageText(shownAt)} old, from ${whenText(shownAt)}.`;
  const filters = "unfiltered" in document.body.dataset && !document.querySelector("form[data-offline]");
  return notice("quiet", [age, filters && "Searches, filters and further pages need the network: this is the list without them."]);
}

function markLinks(links, known) {
  for (const mark of document.querySelectorAll(".waiting-mark")) mark.remove();
  for (const link of links.filter((each) => each.matches(".button"))) {
    const task = new URLSearchParams(link.search).get("task");
    const entry = known.findLast((each) => link.pathname === root + each.path.slice(1) && (!task || each.tasks.includes(task)));
    if (!entry) continue;
    const mark = element("span", { className: "badge caution waiting-mark" }, entry.sentAt ? "Entered: sent since" : "Entered: waits to be sent");
    const row = link.closest(".task")?.querySelector(".task-when");
    if (row) row.append(mark);
    else link.before(mark);
  }
}

function ownNotice(mine, here) {
  const signIn = obstacle === "login" && button(`${root}login`, "Sign in", "button primary");
  const count = mine.length && element("strong", { id: "waiting-count" }, `${counted(mine.length, "entry waits", "entries wait")} on this tablet.`);
  const head = count && element("span", {}, count, " ", OBSTACLES[obstacle] ?? "", " ", element("a", { href: `${root}outbox` }, "See the outbox"));
  const listed = here.filter((entry, index) => entry.tagsOut || index >= here.length - MOST_LISTED);
  const lines = listed.map((entry) => `${describe(entry)} (${entry.sentAt ? "sent since this page was made" : whenText(entry.madeAt)})`);
  return notice(here.some((entry) => entry.tagsOut) ? "urgent" : "caution", [head, ...lines], signIn ? [signIn] : []);
}

export async function showWaiting() {
  const [waiting, sent] = await Promise.all([entries(), receipts()]).catch(() => [[], []]);
  const mine = waiting.filter(isMine);
  const others = waiting.length - mine.length;
  const links = [...document.querySelectorAll("main a[href]")].filter((link) => !link.closest("#tablet"));
  const subjects = new Set([location, ...links].map((place) => subjectOf(place.pathname)));
  const known = [...sent.filter((entry) => entry.sentAt > shownAt), ...mine];
  const here = known.filter((entry) => subjects.has(subjectOf(entry.path)));
  const held = sent.filter((entry) => entry.outcome === "held" && entry.sentAt > shownAt).length;
  const theirs = user
    ? `${counted(others, "entry of another user waits", "entries of another user wait")} here until they sign in.`
    : `${counted(others, "entry waits", "entries wait")} on this tablet. Sign in to send.`;
  const notices = [
    copyOf && copyNotice(),
    (mine.length || here.length) && ownNotice(mine, here),
    held && notice("caution", [`${counted(held, "entry", "entries")} could not be stored as sent, and went to a manager.`], [button(`${root}outbox`, "See why")]),
    others && notice("quiet", [theirs]),
  ].filter(Boolean);
  const place = document.getElementById("tablet");
  // A screen reader would say it all again.
  if (place.textContent !== notices.map((each) => each.textContent).join("")) place.replaceChildren(...notices);
  markLinks(links, known);
}
