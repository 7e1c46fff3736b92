// The service worker: it keeps copies of the server's own pages, and shows them when the network fails.
// It never touches the outbox.

const ROOT = new URL(registration.scope).pathname;
const PREFIX = `slewtrack:${ROOT}:`;
const PATIENCE_MS = 3000;
const WEAK_FOR_MS = 15000;
const FETCH_MS = 30000;
const LOOK_EVERY_MS = 60000;
const NOTHING_KEPT = `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>No connection</title><main><h1>No connection</h1><p>Slewtrack cannot be reached, and no pages are kept on this device.
Entries that wait here are safe. Sign in once there is a signal.</p><p><a href="${ROOT}" style="display:inline-block;padding:1em 0">Try again</a></p></main>`;

let weakUntil = 0;
let lookedAt = 0;
let running = null;
let queued = null;
// Raised when the user changes, so that a refresh under way keeps nothing more.
let turn = 0;

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const ownCaches = async () => (await caches.keys()).filter((name) => name.startsWith(PREFIX));
const html = (body, headers, status = 200) =>
  new Response(body, { status, headers: { "Content-Type": "text/html; charset=utf-8", ...headers } });

// One spelling for addresses that mean the same.
function keyOf(address) {
  const url = new URL(address, location);
  const given = new URLSearchParams([...url.searchParams].filter(([name, value]) => value && `${name}=${value}` !== "page=1"));
  given.sort();
  return `${url.origin}${url.pathname}${String(given) && `?${given}`}`;
}

async function forgetAllBut(user) {
  const others = (await ownCaches()).filter((name) => name !== PREFIX + user);
  if (others.length || !user) [turn, lookedAt, queued] = [turn + 1, 0, null];
  await Promise.all(others.map((name) => caches.delete(name)));
}

async function kept(address) {
  const [cacheName] = await ownCaches();
  return cacheName && caches.match(keyOf(address), { cacheName, ignoreVary: true });
}

// Showing copies

async function shown(copy, url, exact) {
  const target = copy.headers.get("Slewtrack-Redirect");
  if (target) return Response.redirect(new URL(target, url), 302);
  const marks = `data-copy-of="${copy.headers.get("Slewtrack-Kept-At")}"${exact ? "" : " data-unfiltered"}`;
  const headers = { "Content-Security-Policy": copy.headers.get("Content-Security-Policy"), "Cache-Control": "no-store" };
  return html((await copy.text()).replace("<body ", `<body ${marks} `), headers);
}

async function whole(request) {
  const reply = await fetch(request);
  if ([502, 503, 504].includes(reply.status)) throw new Error("The proxy cannot reach the server.");
  await reply.clone().arrayBuffer();
  return reply;
}

async function navigate(request) {
  const url = new URL(request.url);
  const exact = await kept(url).catch(() => null);
  // The form for work done before Slewtrack is another form, not the usual one with a box ticked.
  const copy = exact || (!url.searchParams.has("past") && (await kept(url.pathname).catch(() => null)));
  if (!copy) {
    return fetch(request).catch(async () => {
      const advice = await kept(`${ROOT}not-kept`);
      return advice ? shown(advice, url, true) : html(NOTHING_KEPT, {}, 503);
    });
  }
  // A weak signal is worse than none: having waited once, do not wait again at the next touch.
  const insists = request.cache === "no-cache" || request.cache === "reload";
  if (Date.now() < weakUntil && !insists) return shown(copy, url, exact);
  const reply = await Promise.race([whole(request).catch(() => null), pause(PATIENCE_MS * (insists ? 5 : 1)).then(() => "late")]);
  weakUntil = reply === "late" ? Date.now() + WEAK_FOR_MS : 0;
  return reply instanceof Response ? reply : shown(copy, url, exact);
}

// The next page must not come from the copies of whoever was here before.
async function signIn(request) {
  const reply = await fetch(request);
  if (reply.type === "opaqueredirect") await forgetAllBut(null);
  return reply;
}

addEventListener("fetch", (event) => {
  const { request } = event;
  const url = new URL(request.url);
  if (url.origin !== location.origin) return;
  if (request.method === "POST") {
    // What is posted changes pages, so the next one to open has them looked at again.
    lookedAt = 0;
    if (url.pathname === `${ROOT}logout`) event.waitUntil(forgetAllBut(null));
    if (url.pathname === `${ROOT}login`) event.respondWith(signIn(request));
  } else if (request.mode === "navigate") {
    event.respondWith(navigate(request));
  } else if (url.pathname.startsWith(`${ROOT}static/`)) {
    event.respondWith(kept(url).catch(() => null).then((copy) => copy || fetch(request)));
  }
});

// Keeping copies

const ask = (address) => fetch(address, { headers: { "Slewtrack-Copy": "1" }, redirect: "error", signal: AbortSignal.timeout(FETCH_MS) });

async function keepAsset(cache, address) {
  if (await cache.match(address, { ignoreVary: true })) return;
  const reply = await ask(address);
  // The server says this only of the edition that was asked for.
  if (!reply.headers.get("Cache-Control")?.includes("immutable")) throw new Error("The server has been upgraded.");
  await cache.put(address, reply);
}

// Returns whether the copy is now up to date.
async function keepPage(cache, list, address, version) {
  if ((await cache.match(keyOf(address)))?.headers.get("Slewtrack-Version") === version) return true;
  const began = Date.now();
  const reply = await ask(address);
  if (reply.headers.get("Slewtrack-For") !== list.made_for) throw new Error("The user or the edition has changed.");
  if (reply.ok) {
    const headers = { "Slewtrack-Version": version, "Slewtrack-Kept-At": began };
    for (const name of ["Content-Security-Policy", "Slewtrack-Redirect"]) headers[name] = reply.headers.get(name) ?? "";
    await cache.put(keyOf(address), html(await reply.text(), headers));
  }
  // Resting as long as it took leaves the server and the signal to people.
  await pause(Date.now() - began);
  return reply.ok;
}

async function refresh({ user, sites }) {
  const mine = turn;
  const list = await (await ask(`${ROOT}outbox/pages?${new URLSearchParams(sites.map((id) => ["site", id]))}`)).json();
  if (list.user !== user || mine !== turn) return;
  const cache = await caches.open(PREFIX + user);
  const { pages } = list;
  const state = { kept: 0, total: pages.length, machines: list.machines, left_out: list.left_out, checkedAt: Date.now() };
  const report = () => cache.put(`${ROOT}outbox/state`, new Response(JSON.stringify(state)));
  const wanted = new Set([...pages.map(([address]) => address), ...list.assets, `${ROOT}outbox/state`].map(keyOf));
  const unwanted = (await cache.keys()).filter((request) => !wanted.has(request.url));
  const isAsset = (request) => new URL(request.url).pathname.startsWith(`${ROOT}static/`);
  for (const request of unwanted) if (!isAsset(request)) await cache.delete(request);
  // New scripts come before any page that needs them, and old ones go after the last page that did.
  for (const address of list.assets) await keepAsset(cache, address);
  try {
    for (const [address, version] of pages) {
      if (mine !== turn) return;
      state.kept += await keepPage(cache, list, address, version);
      if (state.kept < state.total && Date.now() - state.checkedAt > 1000) await report();
    }
    if (state.kept === state.total) for (const request of unwanted) await cache.delete(request);
  } finally {
    await report();
  }
}

async function refreshInTurn() {
  while (queued) {
    const asked = queued;
    [queued, lookedAt] = [null, Date.now()];
    // What was kept stays, and the next page that opens asks again.
    await refresh(asked).catch(() => (lookedAt = 0));
  }
}

async function heed(asked) {
  await forgetAllBut(asked.user);
  if (!asked.now && Date.now() - lookedAt < LOOK_EVERY_MS) return;
  queued = asked;
  await (running ??= refreshInTurn().finally(() => (running = null)));
}

addEventListener("message", (event) => event.waitUntil(heed(event.data)));
addEventListener("install", () => skipWaiting());
addEventListener("activate", (event) => event.waitUntil(clients.claim()));
