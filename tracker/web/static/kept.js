// What takes the place of the Saved page when that cannot be had, and the job that it leads on to.

import { mendLink } from "./mending.js";
import { button, element, notice } from "./notices.js";
import { entries, isMine, receipts, root } from "./storage.js";
import { entryBehind } from "./waiting.js";

const strong = (words) => element("strong", {}, words);
const NO_RESULT = "What came of it cannot be shown until there is a signal. Do not enter it again.";

// The first job on the kept work list that has not been entered since: at the same bearing, if it has one.
async function nextJob(after) {
  const copy = await self.caches?.match(`${root}due`, { ignoreVary: true });
  if (!copy) return null;
  const sent = (await receipts()).filter((each) => each.sentAt > Number(copy.headers.get("Slewtrack-Kept-At")));
  const known = [...sent, ...(await entries()).filter(isMine)];
  const list = new DOMParser().parseFromString(await copy.text(), "text/html");
  const jobs = [...list.querySelectorAll("a[data-job]")].filter((link) => !entryBehind(link, known));
  return jobs.find((link) => link.pathname === root + after.path.slice(1)) ?? jobs[0];
}

async function onward(entry) {
  const job = await nextJob(entry).catch(() => null);
  // Nobody is urged on from bad news.
  const urged = entry.isBadNews ? "button" : "button primary";
  const back = button(`${root}due`, "Back to the work list", job ? "button" : urged);
  return job ? [button(job.getAttribute("href"), `Next job: ${job.dataset.job}`, urged), back] : [back];
}

const badNewsOf = (entry) => [
  entry.isWornOut && strong("The clearance is at or past its limit. Stop the machine, and tell a qualified person."),
  entry.tagsOut && strong("Tag the machine itself, and tell the operator."),
];

function waitingLines(entry, problems) {
  const unseen = entry.tagsOut ? "the tag-out" : entry.isWornOut ? "the reading" : "what you found";
  const isFaulty = problems.some((each) => !each.isDoubt);
  return [
    strong("Kept on this device."),
    "It is sent when Slewtrack is open and the server can be reached. Do not enter it again.",
    entry.isBadNews && strong(`Nobody else can see ${unseen} yet.`),
    entry.isBadNews && !entry.tagsOut && !entry.isWornOut && "If the machine is unsafe, tag it and tell the operator.",
    problems.length && strong(isFaulty ? "Mend this, or the entry will have to wait for a manager:" : "Check this, and mend it if it is a slip:"),
    ...problems.map((each) => each.says),
  ];
}

const sentLines = ({ outcome, question, remark }) =>
  outcome === "stored" ? [strong("Saved on the server."), remark] : [strong(question ?? "Sent, and kept for a manager to resolve."), remark];

// `answer` is the server's, if it has given one. `problems` are those that the entry was kept in spite of.
export async function showKept(draft, entry, answer, problems = []) {
  const links = await onward(entry);
  const another = element("button", { type: "button" }, "Make another entry here");
  const kept = element("div", { id: "kept", tabIndex: -1 });
  const say = (sent) => {
    const open = sent ? sent.next && button(sent.next, sent.question ? "Answer" : "See it") : mendLink(entry, "Open it");
    const lines = [...badNewsOf(entry), ...(sent ? sentLines(sent) : waitingLines(entry, problems))];
    const actions = [...links, open, another].filter(Boolean);
    kept.replaceChildren(notice(sent?.outcome === "stored" && !sent.remark && !entry.isBadNews ? "quiet" : "caution", lines, actions));
  };
  addEventListener("outbox", async function follow() {
    const receipt = kept.isConnected && (await receipts().catch(() => [])).find((each) => each.number === entry.number && each.mendedAt === entry.mendedAt);
    if (receipt) say(receipt);
    if (receipt || !kept.isConnected) removeEventListener("outbox", follow);
  });
  another.addEventListener("click", () => {
    kept.remove();
    draft.form.hidden = false;
  });
  say(answer);
  document.getElementById("confirmed")?.remove();
  draft.startAfresh();
  draft.form.hidden = true;
  draft.form.before(kept);
  kept.focus();
  dispatchEvent(new Event("outbox"));
}

// The signal went between the server's receipt and its next page.
export async function explainMissingPage() {
  const advice = document.querySelector("[data-not-kept]");
  const leadsHere = (each) => each.next && new URL(each.next, location).pathname === location.pathname;
  const receipt = advice && (await receipts().catch(() => [])).findLast(leadsHere);
  if (!receipt) return;
  const title = receipt.outcome === "stored" ? "Saved" : "Sent";
  [document.title, document.querySelector("h1").textContent] = [`${title} · Slewtrack`, title];
  const lines = [...badNewsOf(receipt), ...sentLines(receipt), `${receipt.about}. ${NO_RESULT}`];
  const links = await onward(receipt);
  advice.parentElement.querySelector(":scope > .actions")?.remove();
  advice.replaceWith(notice("caution", lines, links));
}
