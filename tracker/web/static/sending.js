// Emptying the outbox. An entry leaves it only for a receipt that names it.

import { amend, checkOut, drop, entries, isMine, lease, markUnsent, newId, openKey, root, settle, user } from "./storage.js";

const GREETING_MS = 8000;
const SLOWEST_BYTES_PER_MS = 5;
const REPLY_MS = 30000;
const LEASE_MS = 6000;

// Why nothing can be sent just now: "", "network" or "login".
export let obstacle = "";
// Whether the server has answered this page, and has not failed to since.
export let isInReach = false;
export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

const openHere = new Set();
let line = Promise.resolve();
let posting;

// Leases are held by the tab, so that its next page need not wait for those of a page that was left.
const tab = (() => {
  try {
    return (sessionStorage[`slewtrack:${root}:tab`] ??= newId());
  } catch {
    return newId();
  }
})();

// With the storage full there are no leases, and sending must go on.
const take = (key, lastsMs = LEASE_MS) => lease(key, tab, lastsMs).catch(() => true);

function keepTaking(key) {
  const renewing = setInterval(() => take(key), LEASE_MS / 3);
  return () => (clearInterval(renewing), take(key, 0));
}

// Only its author sends an entry that is open on a form. Returns the function that lets it go.
export async function holdOpen(entry) {
  openHere.add(entry.id);
  await take(openKey(entry));
  const release = keepTaking(openKey(entry));
  return () => (openHere.delete(entry.id), release());
}

function ask(path, withinMs, options, control = new AbortController()) {
  setTimeout(() => control.abort(), withinMs);
  return fetch(root + path, { cache: "no-store", signal: control.signal, ...options });
}

// Two senders would store nothing twice, but they would waste a weak signal.
async function alone(work) {
  if (navigator.locks) return navigator.locks.request(`slewtrack:${root}`, work);
  while (!(await take("sender"))) await pause(500);
  return work().finally(keepTaking("sender"));
}

// A token for the present login, or null if that has ended or is someone else's. It fails with no signal.
export async function freshToken(withinMs = GREETING_MS, control = undefined) {
  try {
    const reply = await ask("outbox/token", withinMs, {}, control);
    const isSignedOut = reply.redirected && new URL(reply.url).pathname === `${root}login`;
    const login = isSignedOut ? {} : await reply.json();
    if (!isSignedOut && !login.csrf_token) throw new Error("Something other than Slewtrack answered.");
    isInReach = true;
    return login.user === user ? login.csrf_token : null;
  } catch (error) {
    isInReach = false;
    throw error;
  }
}

export function bodyOf(entry) {
  const body = new FormData();
  for (const name of ["owner", "path", "about"]) body.append(`entry.${name}`, entry[name]);
  for (const [name, value] of entry.fields) body.append(name, value);
  for (const { field, name, type, bytes } of entry.files) body.append(field, new Blob([bytes], { type }), name);
  return body;
}

function post(entry, token, attended) {
  const body = bodyOf(entry);
  body.append("csrf_token", token);
  if (attended) body.append("entry.attended", "True");
  const size = entry.files.reduce((sum, file) => sum + file.bytes.byteLength, 0);
  return ask("outbox", REPLY_MS + size / SLOWEST_BYTES_PER_MS, { method: "POST", body, redirect: "error" }, (posting = new AbortController()));
}

// These concern one entry, which must not hold up those behind it.
const FAULTS = {
  413: "It is too large for the server or its proxy. Tell the administrator.",
  422: "The server could not read it. Tell the administrator.",
  500: "The server failed on it. It will be tried again.",
};

async function sendAll(attending) {
  // A tag-out must not wait behind photos that a weak signal may never carry.
  const waiting = (await entries()).filter(isMine).sort((one, other) => Boolean(other.tagsOut) - Boolean(one.tagsOut));
  const token = waiting.length ? await freshToken(GREETING_MS, (posting = new AbortController())) : "";
  if (token === null) return "login";
  for (const { id, number } of waiting) {
    const isAwaited = () => number === attending?.number && attending.isThere;
    const { entry, wasUnsent } = ((isAwaited() || !openHere.has(id)) && (await checkOut(number, tab))) || {};
    if (!entry) continue;
    // A refusal invites another Save, which could double an entry that the server already has.
    const reply = await post(entry, token, isAwaited() && wasUnsent);
    const answer = reply.status in FAULTS ? {} : await reply.json();
    const isTurnedAway = [413, 422].includes(reply.status) || answer.outcome === "refused";
    if (wasUnsent && isTurnedAway) await markUnsent(entry).catch(() => {});
    if (reply.status in FAULTS) {
      await amend(number, { fault: FAULTS[reply.status] }).catch(() => {});
      continue;
    }
    if (!reply.ok || answer.receipt !== entry.id) return "network";
    if (["stored", "held"].includes(answer.outcome)) {
      // With no room for the receipt, the entry still goes.
      await settle(entry, answer, isAwaited()).catch(() => drop(entry));
    }
    if (isAwaited()) attending.answer = answer;
    else dispatchEvent(new Event("sent"));
  }
  return "";
}

// `attending` names an entry whose author waits at the form, and gets the server's answer.
export async function send(attending) {
  obstacle = await (line = line.then(() => alone(() => sendAll(attending))).catch(() => "network"));
  dispatchEvent(new Event("outbox"));
}

// A request that went out on a signal since lost would take half a minute to fail.
export function sendAfresh() {
  posting?.abort();
  return send();
}
