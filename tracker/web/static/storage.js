// What this tablet holds in IndexedDB. Entries written by an earlier release must stay readable.

export const root = document.body.dataset.root;
export const user = document.body.dataset.user;
export const isPast = new URLSearchParams(location.search).has("past");
const MOST_RECEIPTS = 100;
const OPEN_WITHIN_MS = 5000;
let opened;

const resultOf = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

function open() {
  return (opened ??= new Promise((resolve, reject) => {
    const request = indexedDB.open(`slewtrack:${root}`, 1);
    request.onupgradeneeded = () => {
      for (const name of ["outbox", "receipts"]) request.result.createObjectStore(name, { keyPath: "number", autoIncrement: true });
      for (const name of ["drafts", "leases"]) request.result.createObjectStore(name);
    };
    resultOf(request).then(resolve, reject);
    setTimeout(() => reject(new Error("The browser's storage does not answer.")), OPEN_WITHIN_MS);
  }));
}

// Settles only once the change is on the disk.
async function within(names, mode, work) {
  // Safari drops the connection of a tab that has slept.
  const begin = async () => (await open()).transaction(names, mode, { durability: "strict" });
  const transaction = await begin().catch(() => ((opened = null), begin()));
  const committed = new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });
  const [result] = await Promise.all([work(...names.map((name) => transaction.objectStore(name))), committed]);
  return result;
}

const otherTabs = self.BroadcastChannel && new BroadcastChannel(`slewtrack:${root}`);
otherTabs?.addEventListener("message", () => dispatchEvent(new Event("outbox")));

async function change(names, work) {
  const result = await within(names, "readwrite", work);
  dispatchEvent(new Event("outbox"));
  otherTabs?.postMessage("changed");
  return result;
}

const all = (name) => within([name], "readonly", (store) => resultOf(store.getAll()));
export const isMine = (entry) => entry.owner === user;
export const entries = () => all("outbox");
export const receipts = async () => (await all("receipts")).filter(isMine);

// Photos have a key of their own, so that a keystroke does not write them again.
const draftKey = (part) => [user, location.pathname + (isPast ? "?past" : ""), part];
const forget = (drafts) => ["fields", "photos"].forEach((part) => drafts.delete(draftKey(part)));
export const readDraft = (part) => within(["drafts"], "readonly", (drafts) => resultOf(drafts.get(draftKey(part))));
export const writeDraft = (part, value) => within(["drafts"], "readwrite", (drafts) => void drafts.put(value, draftKey(part)));
export const dropDraft = () => within(["drafts"], "readwrite", forget);

// An entry is a draft or in the outbox: never both, and never neither.
export const enqueue = (entry) =>
  change(["outbox", "drafts"], (outbox, drafts) => {
    forget(drafts);
    return resultOf(outbox.add(entry));
  });

export const takeBack = (number, draft) =>
  change(["outbox", "drafts"], (outbox, drafts) => {
    for (const [part, value] of Object.entries(draft)) drafts.put(value, draftKey(part));
    outbox.delete(number);
  });

export const annotate = (number, remarks) =>
  change(["outbox"], async (outbox) => {
    const entry = await resultOf(outbox.get(number));
    if (entry) outbox.put({ ...entry, ...remarks });
  });

export const settle = ({ fields, files, ...entry }, { outcome, next, remark }) =>
  change(["outbox", "receipts"], (outbox, kept) => {
    kept.put({ ...entry, outcome, next, remark, fault: "", sentAt: Date.now() });
    kept.delete(IDBKeyRange.upperBound(entry.number - MOST_RECEIPTS));
    outbox.delete(entry.number);
  });

// Whether `holder` now has the right to send, for so long.
export const lease = (holder, lastsMs) =>
  within(["leases"], "readwrite", async (leases) => {
    const held = await resultOf(leases.get("sender"));
    if (held && held.holder !== holder && Math.abs(Date.now() - held.at) < held.lastsMs) return false;
    leases.put({ holder, lastsMs, at: Date.now() }, "sender");
    return true;
  });

// crypto.randomUUID is withheld from pages on plain HTTP.
export function newId() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  bytes[6] = (bytes[6] & 0x0f) | 0x40;
  bytes[8] = (bytes[8] & 0x3f) | 0x80;
  const hex = [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  return hex.replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}
