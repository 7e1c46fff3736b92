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
  const whole = async () => {
    try {
      return await work(...names.map((name) => transaction.objectStore(name)));
    } catch (error) {
      // Or the steps before the one that failed would be kept.
      if (!transaction.error) transaction.abort();
      throw error;
    }
  };
  return (await Promise.all([whole(), committed]))[0];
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

// Beside the leases lies a mark for each entry that is known not to be on the server.
// It is not in the entry, because removing it must work when the storage is full.
const unsentKey = (entry) => `unsent ${entry.id}`;
export const openKey = (entry) => `open ${entry.id}`;
export const isUnsent = (entry) => within(["leases"], "readonly", (marks) => resultOf(marks.get(unsentKey(entry)))).then(Boolean);
export const markUnsent = (entry) => within(["leases"], "readwrite", (marks) => void marks.put(true, unsentKey(entry)));

function remove(entry, outbox, marks) {
  outbox.delete(entry.number);
  for (const key of [unsentKey, openKey]) marks.delete(key(entry));
}

// An entry is a draft or in the outbox: never both, and never neither.
export const enqueue = (entry) =>
  change(["outbox", "drafts", "leases"], async (outbox, drafts, marks) => {
    forget(drafts);
    marks.put(true, unsentKey(entry));
    return { ...entry, number: await resultOf(outbox.add(entry)) };
  });

export const takeBack = (entry, draft) =>
  change(["outbox", "drafts", "leases"], (outbox, drafts, marks) => {
    for (const [part, value] of Object.entries(draft)) drafts.put(value, draftKey(part));
    remove(entry, outbox, marks);
  });

// Returns the entry as it is now, or nothing if it no longer waits.
export const amend = (number, changes) =>
  change(["outbox"], async (outbox) => {
    const entry = await resultOf(outbox.get(number));
    if (entry) outbox.put({ ...entry, ...changes });
    return entry && { ...entry, ...changes };
  });

// Returns false, and drops nothing, if the entry has been posted since its author was told that it had not.
export const drop = (entry, wasUnsent = false) =>
  change(["outbox", "leases"], async (outbox, marks) => {
    if (wasUnsent && !(await resultOf(marks.get(unsentKey(entry))))) return false;
    remove(entry, outbox, marks);
    return true;
  });

// The entry to post, unless it has gone or another tab has it open. From here on it may be on the server.
export const checkOut = (number, holder) =>
  within(["outbox", "leases"], "readwrite", async (outbox, marks) => {
    const entry = await resultOf(outbox.get(number));
    if (!entry || isAnothers(await resultOf(marks.get(openKey(entry))), holder)) return null;
    const wasUnsent = Boolean(await resultOf(marks.get(unsentKey(entry))));
    marks.delete(unsentKey(entry));
    return { entry, wasUnsent };
  });

// Unless its author has `seen` the answer, one that is not plainly "stored" is shown until they have read it.
export const settle = ({ fields, files, ...entry }, { outcome, next, remark, review, question }, seen = false) =>
  change(["outbox", "receipts", "leases"], async (outbox, kept, marks) => {
    const isUnread = !seen && !question && Boolean(review || outcome === "held");
    kept.put({ ...entry, outcome, next, remark, review, question, isUnread, fault: "", sentAt: Date.now() });
    kept.delete(IDBKeyRange.upperBound(entry.number - MOST_RECEIPTS));
    // What was mended while it was on its way has yet to be sent.
    if ((await resultOf(outbox.get(entry.number)))?.mendedAt === entry.mendedAt) remove(entry, outbox, marks);
  });

export const markRead = (receipt) => change(["receipts"], (kept) => void kept.put({ ...receipt, isUnread: false }));

const isAnothers = (held, holder) => held && held.holder !== holder && Math.abs(Date.now() - held.at) < held.lastsMs;

// Whether `holder` now has what `key` names, for so long.
export const lease = (key, holder, lastsMs) =>
  within(["leases"], "readwrite", async (leases) => {
    if (isAnothers(await resultOf(leases.get(key)), holder)) return false;
    if (lastsMs) leases.put({ holder, lastsMs, at: Date.now() }, key);
    else leases.delete(key);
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
