// Every page: show what waits, send it, and keep the copies fresh.

import { keepPages } from "./keeping.js";
import { explainMissingPage } from "./kept.js";
import { join } from "./saving.js";
import { freshToken, isInReach, send } from "./sending.js";
import { entries, isMine } from "./storage.js";
import { showWaiting } from "./waiting.js";

const RETRY_MS = 20000;
const LOOK_MS = 5000;
const REFRESH_MS = 300000;
// The page that the user asked for goes first.
const SETTLE_MS = 1000;
let sending = false;
let refreshing;

async function retry() {
  if (sending) return;
  sending = true;
  if ((await entries().catch(() => [])).some(isMine)) await send();
  sending = false;
}

// A tablet's network often comes back with no event to say so.
async function lookForServer() {
  if (document.hidden || !document.body.dataset.copyOf) return;
  const was = isInReach;
  await freshToken(LOOK_MS).catch(() => {});
  showWaiting();
  if (isInReach && !was) retry();
}

function refreshSoon(now) {
  clearTimeout(refreshing);
  refreshing = setTimeout(() => keepPages({ now }), SETTLE_MS);
}

function wake() {
  if (document.hidden) return;
  showWaiting();
  lookForServer();
  retry();
  keepPages();
}

// The form's own scripts must be listening before a draft is put back.
addEventListener("DOMContentLoaded", () => Promise.all([...document.querySelectorAll("form[data-offline]")].map(join)).then(retry));
for (const part of document.querySelectorAll("[data-plain-http]")) part.hidden = isSecureContext;
addEventListener("outbox", showWaiting);
addEventListener("sent", () => refreshSoon(true));
for (const type of ["online", "offline"]) addEventListener(type, wake);
document.addEventListener("visibilitychange", wake);
setInterval(retry, RETRY_MS);
setInterval(wake, REFRESH_MS);
setInterval(lookForServer, LOOK_MS);
showWaiting();
explainMissingPage();
refreshSoon(false);
if ("keeps" in document.body.dataset) navigator.storage?.persist?.().catch(() => {});
