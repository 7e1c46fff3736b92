// Save: into the outbox first, then to the server.

import { Draft } from "./drafts.js";
import { button, element, notice } from "./notices.js";
import { pause, send } from "./sending.js";
import { annotate, dropDraft, enqueue, root, takeBack, user } from "./storage.js";

const PATIENCE_MS = 10000;
const NO_STORAGE = "This browser cannot keep entries: its storage is full or switched off. There is no draft, and Save needs the network.";

function entryOf(form, photos) {
  const sent = new FormData(form);
  const ticked = [...form.querySelectorAll('[name="task"]:checked')];
  const said = ticked.map((box) => box.labels[0]?.querySelector("span")?.firstChild.textContent.trim() ?? box.value);
  return {
    id: sent.get("id"),
    owner: user,
    path: location.pathname.slice(root.length - 1),
    about: form.dataset.offline,
    summary: [sent.has("tag_out") && "Tagged out: do not use", ...said, sent.get("meter") && `meter ${sent.get("meter")}`].filter(Boolean).join(", "),
    tasks: sent.getAll("task"),
    tagsOut: sent.has("tag_out"),
    madeAt: Date.now(),
    attendedAt: Date.now(),
    fields: [...sent].filter(([name, value]) => typeof value === "string" && name !== "csrf_token"),
    files: photos.filter((photo) => !photo.unused),
  };
}

function clearRefusal(form) {
  for (const said of form.querySelectorAll('#problems, .error[id$="-error"]')) said.remove();
  for (const control of form.querySelectorAll("[aria-invalid]")) control.removeAttribute("aria-invalid");
}

// The server's own page has the words. They are moved onto this one, which has the photos.
function showRefusal(draft, html) {
  const { form } = draft;
  const page = new DOMParser().parseFromString(html, "text/html");
  draft.control("id").value = page.querySelector('form[data-offline] [name="id"]').value;
  const question = page.getElementById("confirmed");
  if (question) {
    document.getElementById("confirmed")?.remove();
    form.lastElementChild.before(question);
  }
  for (const error of page.querySelectorAll('.error[id$="-error"]')) {
    const control = document.getElementById(error.id.replace(/-error$/, ""));
    control?.closest(".field, fieldset")?.querySelector("label, legend")?.after(error);
    if (control?.matches("input, select, textarea")) {
      const described = new Set([...(control.getAttribute("aria-describedby")?.split(" ") ?? []), error.id]);
      control.setAttribute("aria-describedby", [...described].join(" "));
      control.setAttribute("aria-invalid", "true");
    }
    for (let part = control?.closest("details"); part; part = part.parentElement.closest("details")) part.open = true;
  }
  form.prepend(page.getElementById("problems"));
  form.firstElementChild.focus();
}

function showKept(draft, lines) {
  const another = element("button", { type: "button" }, "Make another entry here");
  const onward = button(`${root}due`, "Back to the work list", "button primary");
  const kept = Object.assign(notice("caution", lines, [onward, another]), { id: "kept", tabIndex: -1 });
  another.addEventListener("click", () => {
    kept.remove();
    draft.form.hidden = false;
  });
  document.getElementById("confirmed")?.remove();
  draft.startAfresh();
  draft.form.hidden = true;
  draft.form.before(kept);
  kept.focus();
}

async function deliver(draft, number, asDraft) {
  const attending = { number, isThere: true };
  const sending = send(attending);
  await Promise.race([sending, pause(PATIENCE_MS)]);
  attending.isThere = false;
  const { answer } = attending;
  if (answer?.outcome === "stored") {
    location.replace(answer.next);
    // The button stays busy until the next page is there.
    return pause(PATIENCE_MS).then(() => showKept(draft, [element("strong", {}, "Saved on the server.")]));
  }
  if (answer?.outcome === "refused") {
    await takeBack(number, asDraft);
    draft.paused = false;
    return showRefusal(draft, answer.page);
  }
  if (answer?.outcome === "held") return showKept(draft, [element("strong", {}, "Sent, and kept for a manager to resolve."), answer.remark]);
  await annotate(number, { attendedAt: 0 });
  const isWornOut = draft.form.querySelector('[data-state="end_of_life"] input:enabled');
  const warning = asDraft.fields.controls.some(([name, , checked]) => name === "tag_out" && checked);
  return showKept(draft, [
    isWornOut && element("strong", {}, "The clearance is at or past its limit. Stop the machine, and tell a qualified person: nobody else can see this yet."),
    element("strong", {}, "Kept on this tablet."),
    "It is sent when Slewtrack is open and the server can be reached. Do not enter it again.",
    warning && element("strong", {}, "Nobody else can see the tag-out yet. Tag the machine itself, and tell the operator."),
  ]);
}

export function join(form) {
  const warning = notice("bad", [NO_STORAGE]);
  const warn = () => form.before(warning);
  const draft = new Draft(form, warn);
  const save = form.querySelector("[data-busy]");
  const label = save.textContent;
  draft.restore().catch(warn);

  form.addEventListener("submit", async (event) => {
    if (event.defaultPrevented) return;
    event.preventDefault();
    while (form.querySelector('input[aria-busy="true"]')) await pause(50);
    await draft.pause();
    clearRefusal(form);
    draft.control("made_at").value = new Date().toISOString();
    let number, asDraft;
    try {
      asDraft = { fields: draft.fields(), photos: await draft.photos() };
      number = await enqueue(entryOf(form, asDraft.photos));
    } catch {
      warn();
      return postPlainly(draft, () => Object.assign(save, { ariaBusy: null, textContent: label }));
    }
    // What is typed from here on would not be in the entry.
    const parts = [...form.children];
    for (const part of parts) part.inert = true;
    await deliver(draft, number, asDraft).finally(() => {
      for (const part of parts) part.inert = false;
      Object.assign(save, { ariaBusy: null, textContent: label });
    });
  });
}

// With nowhere to keep the entry, the page is left only if the server is there to take it.
async function postPlainly(draft, giveUp) {
  const login = await fetch(`${root}outbox/token`).then((reply) => reply.json()).catch(() => null);
  if (login?.user === user) {
    draft.control("csrf_token").value = login.csrf_token;
    await dropDraft().catch(() => {});
    return HTMLFormElement.prototype.submit.call(draft.form);
  }
  const lines = ["Not saved: the server cannot be reached, or your login has ended. Keep this page open, and save again later."];
  draft.form.prepend(Object.assign(notice("bad", lines), { id: "problems", tabIndex: -1 }));
  draft.form.firstElementChild.focus();
  draft.paused = false;
  giveUp();
}
