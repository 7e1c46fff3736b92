// Saying what waits on this device, so that nobody does it twice.

import { ageText, button, counted, element, notice, whenText } from "./notices.js";
import { isInReach, obstacle } from "./sending.js";
import { entries, isMine, markRead, receipts, root, user } from "./storage.js";

const { copyOf } = document.body.dataset;
const shownAt = copyOf ? Number(copyOf) : Date.now();
const MOST_LISTED = 5;
export const OBSTACLES = { network: "The server cannot be reached.", login: "Sign in to send." };

export const describe = (entry) => [entry.about, entry.summary].filter(Boolean).join(": ");
const subjectOf = (path) => path.match(/\/(bearings|machines)\/\d+/)?.[0];

function copyNotice() {
  const age = `This copy is ${ageText(shownAt)} old, from ${whenText(shownAt)}.`;
  const refresh = element("button", { type: "button", onclick: () => location.reload() }, "Refresh the page");
  if (isInReach) return notice("quiet", [`The connection is back. ${age}`], [refresh]);
  const filters = "unfiltered" in document.body.dataset && !document.querySelector("form[data-offline]");
  return notice("quiet", [`No connection. ${age}`, filters && "Searches, filters and further pages need the network: this is the list without them."]);
}

// The entry that does the job that a link offers.
export function entryBehind(link, known) {
  const { pathname, searchParams } = new URL(link.getAttribute("href"), location);
  const task = searchParams.get("task");
  return known.findLast((each) => pathname === root + each.path.slice(1) && (!task || each.tasks.includes(task)));
}

function unreadNotice(receipt) {
  const what = receipt.review ? "Stored, but a value waits for review." : "It could not be stored as sent, and went to a manager.";
  const read = element("button", { type: "button", onclick: () => markRead(receipt) }, "I have read this");
  return notice("caution", [element("strong", {}, `${describe(receipt)}. ${what}`), receipt.remark], [receipt.next && button(receipt.next, "See it"), read].filter(Boolean));
}

function markLinks(links, known) {
  for (const mark of document.querySelectorAll(".waiting-mark")) mark.remove();
  for (const link of links.filter((each) => each.matches(".button"))) {
    const entry = entryBehind(link, known);
    if (!entry) continue;
    const mark = element("span", { className: "badge caution waiting-mark" }, entry.sentAt ? "Entered: sent since" : "Entered: waits to be sent");
    const row = link.closest(".task")?.querySelector(".task-when");
    if (row) row.append(mark);
    else link.before(mark);
  }
}

function ownNotice(mine, here) {
  const signIn = obstacle === "login" && button(`${root}login`, "Sign in", "button primary");
  const count = mine.length && element("strong", { id: "waiting-count" }, `${counted(mine.length, "entry waits", "entries wait")} on this device.`);
  const head = count && element("span", {}, count, " ", OBSTACLES[obstacle] ?? "", " ", element("a", { href: `${root}outbox` }, "See the outbox"));
  const listed = here.filter((entry, index) => entry.tagsOut || index >= here.length - MOST_LISTED);
  const lines = listed.map((entry) => `${describe(entry)} (${entry.sentAt ? "sent since this page was made" : whenText(entry.madeAt)})`);
  return notice(here.some((entry) => entry.tagsOut) ? "urgent" : "caution", [head, ...lines], signIn ? [signIn] : []);
}

export async function showWaiting() {
  const [waiting, sent] = await Promise.all([entries(), receipts()]).catch(() => [[], []]);
  const mine = waiting.filter(isMine);
  const others = waiting.length - mine.length;
  const links = [...document.querySelectorAll("main a[href]")].filter((link) => !link.closest("#tablet, #kept, #waiting"));
  const subjects = new Set([location, ...links].map((place) => subjectOf(place.pathname)));
  const known = [...sent.filter((entry) => entry.sentAt > shownAt), ...mine];
  const here = known.filter((entry) => subjects.has(subjectOf(entry.path)));
  const theirs = user
    ? `${counted(others, "entry of another user waits", "entries of another user wait")} here until they sign in.`
    : `${counted(others, "entry waits", "entries wait")} on this device. Sign in to send.`;
  const notices = [
    copyOf && copyNotice(),
    (mine.length || here.length) && ownNotice(mine, here),
    ...sent.filter((entry) => entry.isUnread).slice(-MOST_LISTED).map(unreadNotice),
    others && notice("quiet", [theirs]),
  ].filter(Boolean);
  const place = document.getElementById("tablet");
  // A screen reader would say it all again.
  if (place.textContent !== notices.map((each) => each.textContent).join("")) place.replaceChildren(...notices);
  markLinks(links, known);
}
