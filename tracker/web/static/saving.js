// Save: into the outbox first, then to the server.

import { isBadNews, problemsOf, readingOf } from "./checks.js";
import { Draft } from "./drafts.js";
import { showKept } from "./kept.js";
import { askedNumber, openEntry } from "./mending.js";
import { button, element, notice } from "./notices.js";
import { clearProblems, showNotSaved, showProblems, showRefusal } from "./problems.js";
import { freshToken, holdOpen, pause, send } from "./sending.js";
import { amend, drop, dropDraft, enqueue, entries, isMine, root, takeBack, user } from "./storage.js";

const PATIENCE_MS = 10000;
// Each reading of a meter round is stored by itself.
const PATIENCE_A_READING_MS = 100;
const GLANCE_MS = 3000;
const NO_STORAGE = "This browser cannot keep entries: its storage is full or switched off. There is no draft, and Save needs the network.";
const path = location.pathname.slice(root.length - 1);
const isServerThere = () => freshToken(GLANCE_MS).then(Boolean, () => false);

function entryOf(form, photos) {
  const sent = new FormData(form);
  const ticked = [...form.querySelectorAll('[name="task"]:checked')];
  const said = ticked.map((box) => box.labels[0]?.querySelector("span")?.firstChild.textContent.trim() ?? box.value);
  return {
    id: sent.get("id"),
    owner: user,
    path,
    search: location.search,
    about: form.dataset.offline,
    summary: [sent.has("tag_out") && "Tagged out: do not use", ...said, sent.get("meter") && `meter ${sent.get("meter")}`].filter(Boolean).join(", "),
    tasks: sent.getAll("task"),
    tagsOut: sent.has("tag_out"),
    isWornOut: sent.getAll("task").includes("clearance") && form.querySelector('[data-state="end_of_life"]') !== null,
    isBadNews: isBadNews(form),
    reading: readingOf(form),
    madeAt: Date.now(),
    fields: [...sent].filter(([name, value]) => typeof value === "string" && name !== "csrf_token"),
    files: photos.filter((photo) => !photo.unused),
  };
}

// The server's answer, if it comes while the author can be expected to wait.
async function answerTo(entry) {
  const attending = { number: entry.number, isThere: true };
  const readings = entry.fields.filter(([name, value]) => name.startsWith("meter.") && value).length;
  await Promise.race([send(attending), pause(PATIENCE_MS + readings * PATIENCE_A_READING_MS)]);
  attending.isThere = false;
  return attending.answer;
}

class Saving {
  #mending = null;
  // A doubt's words name its value, so insisting on one value passes no other.
  #insistedOn = [];

  constructor(form) {
    const warning = notice("bad", [NO_STORAGE]);
    this.form = form;
    this.warn = () => form.before(warning);
    this.draft = new Draft(form, this.warn);
    this.button = form.querySelector("[data-busy]");
  }

  async open() {
    const number = askedNumber();
    if (!number || number === this.#mending?.entry.number) return;
    await this.#mending?.end();
    clearProblems(this.form);
    this.#mending = await openEntry(this.draft, number, () => this.#endMending().then(() => this.draft.startAfresh()));
  }

  async #endMending() {
    await this.#mending?.end();
    this.#mending = null;
    this.#insistedOn = [];
  }

  async #problems() {
    const others = (await entries().catch(() => [])).filter((each) => isMine(each) && each.path === path && each.id !== this.#mending?.entry.id);
    const found = problemsOf(this.form, others.flatMap((each) => each.reading ?? []));
    return found.filter(({ says }) => !this.#insistedOn.includes(says));
  }

  #ask(problems) {
    const insist = () => {
      this.#insistedOn.push(...problems.map(({ says }) => says));
      this.form.requestSubmit(this.button);
    };
    showProblems(this.form, problems, insist);
  }

  // May return a function that shows why it was not saved, to be called once the form can take the focus again.
  async save() {
    const { form, draft } = this;
    clearProblems(form);
    const problems = await this.#problems();
    const was = this.#mending?.entry;
    const untags = { at: "tag_out", says: "This entry tagged the machine out, and now it does not.", isDoubt: true };
    if (was?.tagsOut && !new FormData(form).has("tag_out") && !this.#insistedOn.includes(untags.says)) return () => this.#ask([untags]);
    // The server knows more than this page, so it is left to judge when it can. Bad news is kept whatever else is wrong.
    if (problems.length && !isBadNews(form) && !(await isServerThere())) return () => this.#ask(problems);
    await draft.pause();
    draft.control("made_at").value = new Date().toISOString();
    const release = await holdOpen({ id: draft.control("id").value });
    try {
      return await this.#keepAndSend(was, problems, release);
    } finally {
      await release();
    }
  }

  async #keepAndSend(was, problems, release) {
    const { form, draft } = this;
    let entry, asDraft;
    try {
      asDraft = { fields: draft.fields(), photos: await draft.photos() };
      const made = entryOf(form, asDraft.photos);
      entry = await (was ? amend(was.number, { ...made, madeAt: was.madeAt, mendedAt: Date.now(), fault: "" }) : enqueue(made));
    } catch {
      if (was) return () => showNotSaved(form, ["Not changed: this browser's storage is full. The entry waits as it was."]);
      this.warn();
      return this.#postPlainly();
    }
    if (!entry) {
      const lines = ["Not changed: the entry was sent or dropped while you had it open. Correct it under “Sent lately”."];
      return () => showNotSaved(form, lines, [button(`${root}outbox`, "Outbox")]);
    }
    const answer = await answerTo(entry);
    if (answer?.outcome === "refused") return this.#refused(entry, asDraft, new DOMParser().parseFromString(answer.page, "text/html"));
    await this.#endMending();
    // The author may leave as soon as they are told, and a hold left behind would keep the entry from being sent.
    await release();
    // With no worker to stand in for the next page, the browser would show its own error.
    if (answer?.next && (navigator.serviceWorker?.controller || (await isServerThere()))) {
      location.replace(answer.next);
      // The button stays busy until the next page is there.
      await pause(PATIENCE_MS);
    }
    return showKept(draft, entry, answer, problems);
  }

  // A new entry becomes a draft again. One that had waited stays in the outbox.
  async #refused(entry, asDraft, page) {
    if (!this.#mending) {
      await takeBack(entry, asDraft).catch(() => (this.warn(), drop(entry)));
      this.draft.control("id").value = page.querySelector('form[data-offline] [name="id"]').value;
      this.draft.paused = false;
    }
    return () => showRefusal(this.form, page);
  }

  // With nowhere to keep the entry, the page is left only if the server is there to take it.
  async #postPlainly() {
    const token = await freshToken().catch(() => undefined);
    if (token) {
      this.draft.control("csrf_token").value = token;
      await dropDraft().catch(() => {});
      HTMLFormElement.prototype.submit.call(this.form);
      return pause(PATIENCE_MS);
    }
    this.draft.paused = false;
    const why = token === null ? "your login has ended. Sign in from another tab" : "the server cannot be reached. Find a signal";
    const lines = [element("strong", {}, "Not saved, and nothing was kept."), `This device cannot keep it, and ${why}, then save again. Keep this page open until then, or write it down.`];
    return () => showNotSaved(this.form, lines);
  }
}

// Settles once the form is filled in, and an entry that it was opened for is safe from being sent.
export function join(form) {
  const saving = new Saving(form);
  let label;
  form.addEventListener("submit", () => saving.button.ariaBusy === "true" || (label = saving.button.textContent), { capture: true });
  form.addEventListener("submit", async (event) => {
    if (event.defaultPrevented) return;
    event.preventDefault();
    while (form.querySelector('input[aria-busy="true"]')) await pause(50);
    // What is typed from here on would not be in the entry.
    const parts = [...form.children];
    for (const part of parts) part.inert = true;
    const finish = await saving.save().finally(() => {
      for (const part of parts) part.inert = false;
      Object.assign(saving.button, { ariaBusy: null, textContent: label });
    });
    finish?.();
  });
  addEventListener("hashchange", () => saving.open());
  return (askedNumber() ? saving.open() : saving.draft.restore()).catch(saving.warn);
}
