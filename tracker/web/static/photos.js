// Photo fields: picks add up, are shrunk and shown, and can be removed. `input.files` always holds them all.
import { drawn, pictureIn, release } from "./pictures.js";

const PREVIEW_PX = 272;
const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
const isSame = (a, b) => a.name === b.name && a.size === b.size && a.lastModified === b.lastModified;
const isHeic = (file) => /\.hei[cf]$/i.test(file.name);
const redrawn = async (file, sidePx) => drawn(await pictureIn(file), sidePx);

/** Where this browser cannot shrink it the original goes, and the server judges it. */
async function shrunk(file, sidePx) {
  try {
    const canvas = await redrawn(file, sidePx);
    const jpeg = await new Promise((resolve) => canvas.toBlob(resolve, "image/jpeg", 0.85));
    release(canvas);
    return jpeg ? new File([jpeg], file.name.replace(/(\.\w+)?$/, ".jpg"), { type: jpeg.type }) : file;
  } catch {
    return file;
  }
}

async function preview(file) {
  try {
    return Object.assign(await redrawn(file, PREVIEW_PX), { role: "img", ariaLabel: file.name });
  } catch {
    return make("small", { textContent: `“${file.name}” cannot be shown here. ${isHeic(file) ? "It is shown once it is saved." : "It is sent as it is, and may be refused."}` });
  }
}

function enhance(input) {
  const [button, message, list] = [".button", ".error", ".photos"].map((each) => input.parentElement.querySelector(each));
  const { most, largestBytes, sidePx } = input.dataset;
  let photos = [];
  let work = Promise.resolve();
  let jobs = 0;

  function show() {
    const files = new DataTransfer();
    for (const { file } of photos) files.items.add(file);
    input.files = files.files;
    list.replaceChildren(...photos.map(({ item }) => item));
    photos.forEach(({ item }, index) => (item.lastChild.ariaLabel = `Remove photo ${index + 1}`));
    button.textContent = jobs ? "Preparing…" : photos.length ? "Add another" : "Add a photo";
    if (jobs) input.setAttribute("aria-busy", "true");
    else input.removeAttribute("aria-busy");
  }

  function changed() {
    show();
    input.dispatchEvent(new Event("input", { bubbles: true }));
  }

  function remove(photo) {
    photos = photos.filter((each) => each !== photo);
    changed();
  }

  function listed(file) {
    const photo = { file, picked: file, item: make("li") };
    const onclick = () => {
      message.textContent = "";
      remove(photo);
      input.focus();
    };
    photo.item.append(make("button", { type: "button", textContent: "Remove", onclick }));
    return photo;
  }

  async function prepare(photo) {
    photo.file = await shrunk(photo.file, sidePx);
    if (photo.file.size > largestBytes) {
      message.textContent = `“${photo.file.name}” was left out: it is larger than ${largestBytes / 2 ** 20} MB.`;
      remove(photo);
    } else photo.item.prepend(await preview(photo.file));
  }

  function adopt(files) {
    photos = files.map(listed);
    for (const { file, item } of photos) preview(file).then((picture) => item.prepend(picture));
    if (photos.length) message.textContent = "";
    show();
  }

  input.addEventListener("change", () => {
    const isNew = (file) => !photos.some((photo) => isSame(photo.file, file) || isSame(photo.picked, file));
    const picked = [...input.files].filter(isNew);
    const added = picked.slice(0, Math.max(0, most - photos.length)).map(listed);
    const over = picked.length - added.length;
    message.textContent = over ? `At most ${most} photos fit here, so ${over} ${over > 1 ? "were" : "was"} left out.` : "";
    photos.push(...added);
    jobs += 1;
    changed();
    // One at a time, since a tablet has little memory.
    for (const photo of added) work = work.then(() => prepare(photo));
    work = work.then(() => {
      jobs -= 1;
      changed();
    });
  });

  // A tap on Save during shrinking waits for it, and is then passed on.
  let isSaveWaiting = false;
  const holdSave = (event) => {
    if (!jobs || event.target !== input.form) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    if (isSaveWaiting) return;
    isSaveWaiting = true;
    work.then(() => {
      isSaveWaiting = false;
      input.form.requestSubmit(event.submitter);
    });
  };
  addEventListener("submit", holdSave, { capture: true });
  input.addEventListener("restored", () => adopt([...input.files]));
  input.form.addEventListener("reset", () => adopt([]));
  adopt([...input.files]);
  button.hidden = false;
}

document.querySelectorAll("[data-photos]").forEach(enhance);
