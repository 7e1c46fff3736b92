// A deactivated person's copies are cleared, and their waiting entries handed in for a manager.
// Only the server's own word counts: an ended login or a lost signal changes nothing here.

import { counted, notice } from "./notices.js";
import { bodyOf, obstacle } from "./sending.js";
import { drop, entries, root, settle, user } from "./storage.js";

const PASS = `slewtrack:${root}:pass:`;
const FAREWELL = `slewtrack:${root}:farewell`;
const RENEW_MS = 86400000;
const ASK_MS = 8000;
const SEND_MS = 600000;
let running;

async function ask(path, withinMs, options) {
  const control = new AbortController();
  setTimeout(() => control.abort(), withinMs);
  const reply = await fetch(`${root}outbox/${path}`, { cache: "no-store", redirect: "error", signal: control.signal, ...options });
  return reply.ok ? reply.json() : {};
}

const passOf = (owner) => JSON.parse(localStorage.getItem(PASS + owner));

async function renewPass() {
  if (!("keeps" in document.body.dataset) || Math.abs(Date.now() - passOf(user)?.at) < RENEW_MS) return;
  const given = await ask("pass", ASK_MS);
  if (given.pass) localStorage.setItem(PASS + given.user, JSON.stringify({ pass: given.pass, at: Date.now() }));
}

async function handIn(waiting, headers) {
  let count = 0;
  for (const entry of waiting) {
    const answer = await ask("handover", SEND_MS, { method: "POST", headers, body: bodyOf(entry) }).catch(() => ({}));
    if (answer.receipt !== entry.id) continue;
    await settle(entry, answer).catch(() => drop(entry));
    count += 1;
  }
  return count;
}

function sayFarewell() {
  const count = sessionStorage.getItem(FAREWELL);
  if (count === null || user) return;
  sessionStorage.removeItem(FAREWELL);
  const handed = Number(count) && `${counted(Number(count), "entry", "entries")} that waited here went to a manager.`;
  document.getElementById("farewell")?.remove();
  const said = notice("caution", ["An account used on this device has been deactivated, and its pages are removed.", handed]);
  document.getElementById("tablet").after(Object.assign(said, { id: "farewell" }));
}

async function checkOwner(owner, isShown) {
  const cache = `slewtrack:${root}:${owner}`;
  const waiting = (await entries().catch(() => [])).filter((entry) => entry.owner === owner);
  const hasCopies = await self.caches?.has(cache);
  if (!(isShown || hasCopies || waiting.length)) return;
  const headers = { "Slewtrack-Pass": passOf(owner).pass };
  if ((await ask("refused", ASK_MS, { headers })).refused !== true) return;
  await self.caches?.delete(cache);
  if (isShown) document.querySelector("main").hidden = true;
  const count = await handIn(waiting, headers);
  if (isShown || (!user && (hasCopies || count))) sessionStorage.setItem(FAREWELL, count);
  if (isShown) location.replace(`${root}login`);
  else sayFarewell();
}

async function check(isSignedIn) {
  await renewPass().catch(() => {});
  const owners = Object.keys(localStorage).filter((key) => key.startsWith(PASS)).map((key) => key.slice(PASS.length));
  for (const owner of owners) if (owner !== user || !isSignedIn) await checkOwner(owner, owner === user);
}

// What fails for want of a signal is tried again at the next occasion.
function look(isSignedIn = false) {
  running ??= check(isSignedIn).catch(() => {}).finally(() => (running = null));
}

export function watchForRefusal() {
  Promise.resolve().then(sayFarewell).catch(() => {});
  // A page that has just come from the server shows that its user is welcome.
  look(!document.body.dataset.copyOf);
  addEventListener("online", () => look());
  addEventListener("outbox", () => obstacle === "login" && look());
  document.addEventListener("visibilitychange", () => document.hidden || look());
  setInterval(look, 60000);
}
