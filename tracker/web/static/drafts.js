// Keeping a form as it is typed, and making an old page as good as a new one.

import { dropDraft, isPast, newId, readDraft, writeDraft } from "./storage.js";
import { element, notice, whenText } from "./notices.js";

const OF_THE_PAGE = ["csrf_token", "made_at", "units"];
const isTick = (control) => ["checkbox", "radio"].includes(control.type);
const today = () => new Date(Date.now() - new Date().getTimezoneOffset() * 60000).toISOString().slice(0, 10);
const contents = new WeakMap();

export class Draft {
  touched = false;
  paused = false;
  #openedOn = today();
  #writing = Promise.resolve();
  #keptFiles = [];
  #notice;

  constructor(form, onFault) {
    this.form = form;
    // The browser's own memory of a form would bring a saved entry back under a new id.
    form.setAttribute("autocomplete", "off");
    if (!("sent" in form.dataset)) this.control("id").value = newId();
    if (document.body.dataset.copyOf) this.#followAddress();
    for (const type of ["input", "change"]) form.addEventListener(type, (event) => this.#keep(event, onFault));
  }

  control = (name) => this.form.querySelector(`[name="${name}"]`);
  #named = () => [...this.form.querySelectorAll("input[name], select[name], textarea[name]")];
  #pickers = () => this.#named().filter((control) => control.type === "file");
  #typed = () => this.#named().filter((control) => control.type !== "file" && !OF_THE_PAGE.includes(control.name));
  #files = () => this.#pickers().flatMap((picker) => [...picker.files].map((file) => [picker, file]));

  fields() {
    const controls = this.#typed().map((control) => [control.name, control.value, isTick(control) ? control.checked : null]);
    return { controls, units: this.control("units").value, at: Date.now() };
  }

  // As bytes: a File may be only a pointer to something that the system clears away.
  photos() {
    const read = async ([picker, file]) => {
      if (!contents.has(file)) contents.set(file, await file.arrayBuffer());
      return { field: picker.name, name: file.name, type: file.type, bytes: contents.get(file), unused: picker.matches(":disabled") };
    };
    return Promise.all(this.#files().map(read));
  }

  // Once this settles, no late write can bring the draft back.
  pause() {
    this.paused = true;
    return this.#writing;
  }

  #keep(event, onFault) {
    if (this.paused) return;
    if (!this.touched && event.target.name !== "day" && today() !== this.#openedOn) this.#quietly(() => this.#renewDay());
    this.touched = true;
    this.#writing = this.#writing.then(() => this.#write()).catch(onFault);
  }

  async #write() {
    await writeDraft("fields", this.fields());
    const files = this.#files().map(([, file]) => file);
    if (files.length === this.#keptFiles.length && files.every((file, index) => file === this.#keptFiles[index])) return;
    await writeDraft("photos", await this.photos());
    this.#keptFiles = files;
  }

  #quietly(change) {
    const was = this.paused;
    const state = (control) => (isTick(control) ? control.checked : control.value);
    const before = new Map(this.#typed().map((control) => [control, state(control)]));
    this.paused = true;
    change();
    for (const control of this.#typed().filter((each) => state(each) !== before.get(each))) {
      if (control.type === "radio" && !control.checked && this.form.querySelector(`[name="${control.name}"]:checked`)) continue;
      for (const type of ["input", "change"]) control.dispatchEvent(new Event(type, { bubbles: true }));
    }
    this.paused = was;
  }

  #renewDay() {
    const day = this.control("day");
    // For the last known date of a task, today's is not offered.
    if (day && !isPast) day.value = today();
  }

  #tickAsked() {
    const asked = new URLSearchParams(location.search);
    for (const control of this.#typed().filter(isTick)) control.checked ||= asked.getAll(control.name).includes(control.value);
  }

  // One copy of a form serves every address that leads to it, on any day.
  #followAddress() {
    this.#quietly(() => {
      this.#renewDay();
      this.#tickAsked();
      for (const [name, value] of new URLSearchParams(location.search)) {
        const list = this.#typed().find((control) => control.name === name && control.options);
        if (list && [...list.options].some((option) => option.value === value)) list.value = value;
      }
    });
  }

  // Returns what was typed or photographed and has no place on the form as it is now.
  #fill(controls, photos) {
    const left = [...controls];
    for (const control of this.#typed()) {
      const index = left.findIndex(([name, value]) => name === control.name && (!isTick(control) || value === control.value));
      const [[, value, checked] = []] = index < 0 ? [] : left.splice(index, 1);
      if (index >= 0) Object.assign(control, isTick(control) ? { checked } : { value });
    }
    for (const picker of this.#pickers()) {
      const picked = new DataTransfer();
      for (const { field, name, type, bytes } of photos) if (field === picker.name) picked.items.add(new File([bytes], name, { type }));
      picker.files = picked.files;
      picker.dispatchEvent(new Event("restored", { bubbles: true }));
    }
    return left.filter(([name, value, checked]) => value && checked !== false && name !== "confirmed");
  }

  async restore() {
    const [fields, photos = []] = await Promise.all([readDraft("fields"), readDraft("photos")]);
    if (!fields || this.touched || "sent" in this.form.dataset) return;
    let homeless;
    this.#quietly(() => {
      homeless = this.#fill(fields.controls, photos);
      this.#tickAsked();
    });
    this.touched = true;
    this.#keptFiles = this.#files().map(([, file]) => file);
    const discard = element("button", { type: "button" }, "Discard the draft");
    discard.addEventListener("click", () => this.pause().then(dropDraft).then(() => this.startAfresh()));
    const lines = [
      `This is your draft of ${whenText(fields.at)}. It has not been saved yet.`,
      !isPast && this.control("day")?.value !== today() && "Its date is not today's. Change that if the work was done today.",
      fields.units !== this.control("units").value && "You have changed your units since. Check every number against its unit.",
      homeless.length && `The form no longer has a place for: ${homeless.map(([name, value]) => `${name} ${value}`).join(", ")}.`,
    ];
    this.#notice = notice("caution", lines, [discard]);
    this.form.before(this.#notice);
  }

  startAfresh() {
    this.#quietly(() => {
      this.form.reset();
      this.#fill([], []);
      if (today() !== this.#openedOn) this.#renewDay();
    });
    if (document.body.dataset.copyOf) this.#followAddress();
    this.control("id").value = newId();
    this.#keptFiles = [];
    this.touched = this.paused = false;
    this.#notice?.remove();
  }
}
