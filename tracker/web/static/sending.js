// Emptying the outbox. An entry leaves it only for a receipt that names it.

import { annotate, entries, isMine, lease, newId, root, settle, user } from "./storage.js";

const GREETING_MS = 8000;
const SLOWEST_BYTES_PER_MS = 5;
const REPLY_MS = 30000;
const LEASE_MS = 6000;

// Why nothing can be sent just now: "", "network" or "login".
export let obstacle = "";
export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

function ask(path, withinMs, options) {
  const control = new AbortController();
  setTimeout(() => control.abort(), withinMs);
  return fetch(root + path, { cache: "no-store", signal: control.signal, ...options });
}

// Two senders would store nothing twice, but they would waste a weak signal.
async function alone(work) {
  if (navigator.locks) return navigator.locks.request(`slewtrack:${root}`, work);
  const holder = newId();
  while (!(await lease(holder, LEASE_MS))) await pause(500);
  const renewing = setInterval(() => lease(holder, LEASE_MS), LEASE_MS / 3);
  try {
    return await work();
  } finally {
    clearInterval(renewing);
    await lease(holder, 0);
  }
}

// A token for the present login, unless that has ended or is someone else's.
async function freshToken() {
  const reply = await ask("outbox/token", GREETING_MS);
  if (reply.redirected && new URL(reply.url).pathname === `${root}login`) return null;
  const login = await reply.json();
  if (!login.csrf_token) throw new Error("Something other than Slewtrack answered.");
  return login.user === user ? login.csrf_token : null;
}

function post(entry, token, attended) {
  const body = new FormData();
  body.append("csrf_token", token);
  for (const name of ["owner", "path", "about"]) body.append(`entry.${name}`, entry[name]);
  if (attended) body.append("entry.attended", "True");
  for (const [name, value] of entry.fields) body.append(name, value);
  for (const { field, name, type, bytes } of entry.files) body.append(field, new Blob([bytes], { type }), name);
  const size = entry.files.reduce((sum, file) => sum + file.bytes.byteLength, 0);
  return ask("outbox", REPLY_MS + size / SLOWEST_BYTES_PER_MS, { method: "POST", body, redirect: "error" });
}

// These concern one entry, which must not hold up those behind it.
const FAULTS = {
  413: "It is too large for the server or its proxy. Tell the administrator.",
  422: "The server could not read it. Tell the administrator.",
  500: "The server failed on it. It will be tried again.",
};

async function sendAll(attending) {
  const waiting = (await entries()).filter(isMine);
  const token = waiting.length ? await freshToken() : "";
  if (token === null) return "login";
  for (const entry of waiting) {
    const attended = entry.number === attending?.number;
    // Its own tab is sending it, and can still show a refusal on the form.
    if (!attended && Math.abs(Date.now() - entry.attendedAt) < REPLY_MS) break;
    const reply = await post(entry, token, attended && attending.isThere);
    if (reply.status in FAULTS) {
      await annotate(entry.number, { fault: FAULTS[reply.status] });
      continue;
    }
    const answer = await reply.json();
    if (!reply.ok || answer.receipt !== entry.id) return "network";
    if (["stored", "held"].includes(answer.outcome)) await settle(entry, answer);
    if (attended) attending.answer = answer;
    else dispatchEvent(new Event("sent"));
  }
  return "";
}

// `attending` names an entry whose author waits at the form, and gets the server's answer.
export async function send(attending) {
  obstacle = await alone(() => sendAll(attending)).catch(() => "network");
  dispatchEvent(new Event("outbox"));
}
