// Keeping a form as it is typed, and making an old page as good as a new one.
// A form has one draft. Any other that it finds in that place is set aside and offered, never written over.

import { filesOf, fill, isTick, storedBy, today, typed, valuesOf } from "./controls.js";
import { dropDraft, isPast, newId, readDraft, writeDraft } from "./storage.js";
import { element, notice, whenText } from "./notices.js";

const A_SHIFT_MS = 12 * 3600000;
const AFTER_WEBKIT_MS = 50;
const asked = new URLSearchParams(location.search);
const askedTasks = asked.getAll("task").sort();
const contents = new WeakMap();
const areSame = (files, others) => files.length === others.length && files.every(({ bytes }, index) => bytes === others[index].bytes);
const readAside = async () => (await readDraft("aside")) ?? [];

// As bytes: a File may be only a pointer to something that the system clears away.
async function withBytes(photo) {
  if (!contents.has(photo.bytes)) contents.set(photo.bytes, await photo.bytes.arrayBuffer());
  return { ...photo, bytes: contents.get(photo.bytes) };
}

// Whether a draft is the job that the address asks for. That of an earlier release does not say where it began.
function isThisJob({ controls, began, at }) {
  const addsNoTask = controls.every(([name, value, checked]) => !checked || !["task", "test"].includes(name) || askedTasks.includes(value));
  if (!began) return addsNoTask || !askedTasks.length;
  return Date.now() - at < A_SHIFT_MS && (addsNoTask || String(began) === String(askedTasks));
}

function action(words, onclick) {
  return element("button", { type: "button", onclick }, words);
}

const described = ({ at, holds }) => `draft of ${whenText(at)}${holds?.length ? ` (${holds.join(", ")})` : ""}`;

export class Draft {
  touched = false;
  paused = false;
  #key = newId();
  #openedOn = today();
  #writing = Promise.resolve();
  #keptAt;
  #keptFiles = [];
  #shown;
  #onFault;
  #own = element("div", { className: "fields drafts" });
  #offers = element("div", { className: "fields drafts" });
  #question;

  constructor(form, onFault) {
    this.form = form;
    this.#onFault = onFault;
    // The browser's own memory of a form would bring a saved entry back under a new id.
    form.setAttribute("autocomplete", "off");
    if (!("sent" in form.dataset)) this.control("id").value = newId();
    if (document.body.dataset.copyOf) this.#followAddress();
    this.#remember();
    form.before(this.#own, this.#offers);
    for (const type of ["input", "change"]) form.addEventListener(type, (event) => this.#keep(event));
    form.querySelector(":scope > .actions > a")?.addEventListener("click", (event) => this.#cancel(event));
    addEventListener("pageshow", ({ persisted }) => persisted && this.#comeBack());
  }

  control = (name) => this.form.querySelector(`[name="${name}"]`);
  photos = () => Promise.all(filesOf(this.form).map(withBytes));

  fields() {
    const [controls, holds] = [valuesOf(this.form), storedBy(this.form)];
    return { controls, holds, units: this.control("units").value, at: Date.now(), key: this.#key, began: askedTasks };
  }

  // Once this settles, no late write can bring the draft back, and dropping it harms no other tab's.
  pause() {
    this.paused = true;
    return this.touched ? this.#inTurn(() => this.#takePlace()) : this.#writing;
  }

  #inTurn = (work) => (this.#writing = this.#writing.then(work).catch(this.#onFault));
  #remember = () => (this.#shown = { fields: this.fields(), files: filesOf(this.form) });

  #keep(event) {
    if (this.form.inert) return;
    const before = this.#shown;
    if (!this.paused && !this.touched && event.target.name !== "day" && today() !== this.#openedOn) this.#quietly(() => this.#renewDay());
    // Read at once: by the time that its turn comes, the browser may have emptied the form.
    const shown = this.#remember();
    const isSame = JSON.stringify(shown.fields.controls) === JSON.stringify(before.fields.controls) && areSame(shown.files, before.files);
    if (this.paused || isSame) return;
    this.touched = true;
    this.#question?.remove();
    this.#inTurn(() => this.#write(shown));
  }

  async #write({ fields, files }) {
    if ((await readDraft("fields"))?.key !== fields.key) await this.#takePlace();
    await writeDraft("fields", fields);
    this.#keptAt = fields.at;
    if (areSame(files, this.#keptFiles)) return;
    await writeDraft("photos", await Promise.all(files.map(withBytes)));
    this.#keptFiles = files;
  }

  // Sets aside the stored draft, unless it is this form's own.
  async #takePlace() {
    const [fields, before] = await Promise.all([readDraft("fields"), readAside()]);
    const isOther = fields && fields.key !== this.#key;
    const aside = before.filter((each) => ![this.#key, fields?.key].includes(each.fields.key));
    if (isOther) aside.push({ fields: { ...fields, key: fields.key ?? newId() }, photos: (await readDraft("photos")) ?? [] });
    if (isOther || aside.length !== before.length) await writeDraft("aside", aside);
    if (isOther) await dropDraft();
    if (isOther || !fields) this.#keptFiles = [];
    this.#offer(aside);
  }

  #offer(aside) {
    const offer = (draft) => {
      const forget = async () => {
        const rest = (await readAside()).filter((each) => each.fields.key !== draft.fields.key);
        await writeDraft("aside", rest);
        this.#offer(rest);
      };
      const open = () => {
        this.startAfresh();
        this.#show(draft.fields, draft.photos);
        const shown = this.#remember();
        this.#inTurn(() => this.#write(shown));
      };
      const lines = [`You have an unsaved ${described(draft.fields)}. It is not part of this entry.`];
      return notice("quiet", lines, [
        action("Open that draft", () => this.paused || this.form.hidden || open()),
        action("Discard that draft", () => this.#inTurn(forget)),
      ]);
    };
    this.#offers.replaceChildren(...aside.map(offer));
  }

  #quietly(change) {
    const was = this.paused;
    const state = (control) => (isTick(control) ? control.checked : control.value);
    const before = new Map(typed(this.form).map((control) => [control, state(control)]));
    this.paused = true;
    change();
    for (const control of typed(this.form).filter((each) => state(each) !== before.get(each))) {
      if (control.type === "radio" && !control.checked && this.form.querySelector(`[name="${control.name}"]:checked`)) continue;
      for (const type of ["input", "change"]) control.dispatchEvent(new Event(type, { bubbles: true }));
    }
    this.paused = was;
    this.#remember();
  }

  #renewDay() {
    const day = this.control("day");
    // Where the form asks for an earlier date, today's is not offered.
    if (day?.defaultValue && !isPast) day.value = today();
  }

  #tickAsked() {
    for (const control of typed(this.form).filter(isTick)) control.checked ||= control.name === "task" && askedTasks.includes(control.value);
  }

  // One copy of a form serves every address that leads to it, on any day.
  #followAddress() {
    this.#quietly(() => {
      this.#renewDay();
      this.#tickAsked();
      for (const [name, value] of asked) {
        const list = typed(this.form).find((control) => control.name === name && control.options);
        if (list && [...list.options].some((option) => option.value === value)) list.value = value;
      }
    });
  }

  #show(fields, photos, { withAskedTasks = false } = {}) {
    let homeless;
    this.#key = fields.key;
    this.#quietly(() => {
      homeless = fill(this.form, fields.controls, photos);
      if (withAskedTasks) this.#tickAsked();
    });
    this.touched = true;
    const lines = [
      `This is your ${described(fields)}. It has not been saved yet.`,
      !isPast && this.control("day")?.value !== today() && "Its date is not today's. Change that if the work was done today.",
      fields.units !== this.control("units").value && "You have changed your units since. Check every number against its unit.",
      homeless.length && `The form no longer has a place for: ${homeless.map(([name, value]) => `${name} ${value}`).join(", ")}.`,
    ];
    this.#own.replaceChildren(notice("caution", lines, [action("Discard the draft", () => this.#discard())]));
  }

  restore() {
    return this.#inTurn(async () => {
      const [fields, photos = []] = await Promise.all([readDraft("fields"), readDraft("photos")]);
      if (fields && isThisJob(fields) && !this.touched && !("sent" in this.form.dataset)) {
        // A task that was unticked stays so when the same address is opened again.
        this.#show(fields, photos, { withAskedTasks: String(fields.began) !== String(askedTasks) });
        [this.#keptAt, this.#keptFiles] = [fields.at, filesOf(this.form)];
      }
      await this.#takePlace();
    });
  }

  // Going Back, WebKit shows the page as it was left, and just afterwards empties the form without an event.
  async #comeBack() {
    const { fields, files } = this.#shown;
    this.form.inert = true;
    await new Promise((resolve) => setTimeout(resolve, AFTER_WEBKIT_MS));
    this.#quietly(() => fill(this.form, fields.controls.filter(([name]) => name !== "id"), files));
    this.form.inert = false;
    this.#question?.remove();
    await this.#writing;
    const keptAt = await readDraft("fields").then((kept) => kept?.at, () => this.#keptAt);
    if (this.paused || keptAt === this.#keptAt) return;
    // It has been saved, discarded or carried on from another page.
    this.startAfresh();
    await this.restore();
  }

  async #discard() {
    await this.pause();
    if (this.touched) await dropDraft().catch(this.#onFault);
    this.startAfresh();
  }

  #cancel(event) {
    if (!this.touched || this.paused) return;
    event.preventDefault();
    const { href, parentElement: actions } = event.currentTarget;
    const discard = () => this.#discard().then(() => location.assign(href));
    const isEntered = (control) =>
      isTick(control) ? control.checked && control.name !== "task" : !control.options && control.value !== control.defaultValue;
    if (!filesOf(this.form).length && !typed(this.form).some((control) => control.name !== "day" && isEntered(control))) return discard();
    const keep = action("Keep it as a draft", () => this.#writing.then(() => location.assign(href)));
    const stay = action("Stay here", () => this.#question.remove());
    this.#question?.remove();
    this.#question = notice("caution", ["What you entered has not been saved."], [action("Discard it", discard), keep, stay]);
    actions.prepend(Object.assign(this.#question, { role: "alert" }));
    stay.focus();
  }

  startAfresh() {
    this.#key = newId();
    this.control("id").value = newId();
    this.#quietly(() => {
      this.form.reset();
      fill(this.form, [], []);
      if (today() !== this.#openedOn) this.#renewDay();
    });
    if (document.body.dataset.copyOf) this.#followAddress();
    [this.#keptAt, this.#keptFiles] = [undefined, []];
    this.touched = this.paused = false;
    this.#own.replaceChildren();
    this.#question?.remove();
  }
}
