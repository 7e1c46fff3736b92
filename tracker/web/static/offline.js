// Every page: show what waits, send it, and keep the copies fresh.

import { keepPages } from "./keeping.js";
import { join } from "./saving.js";
import { send } from "./sending.js";
import { entries, isMine } from "./storage.js";
import { showWaiting } from "./waiting.js";

const RETRY_MS = 20000;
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

function refreshSoon(now) {
  clearTimeout(refreshing);
  refreshing = setTimeout(() => keepPages({ now }), SETTLE_MS);
}

function wake() {
  if (document.hidden) return;
  showWaiting();
  retry();
  keepPages();
}

// The form's own scripts must be listening before a draft is put back.
addEventListener("DOMContentLoaded", () => document.querySelectorAll("form[data-offline]").forEach(join));
for (const part of document.querySelectorAll("[data-plain-http]")) part.hidden = isSecureContext;
addEventListener("outbox", showWaiting);
addEventListener("sent", () => refreshSoon(true));
addEventListener("online", wake);
document.addEventListener("visibilitychange", wake);
setInterval(retry, RETRY_MS);
setInterval(wake, REFRESH_MS);
showWaiting();
retry();
refreshSoon(false);
if ("keeps" in document.body.dataset) navigator.storage?.persist?.().catch(() => {});
