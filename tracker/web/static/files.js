// An installed app has no Back button, so a file that replaced its page would be a dead end.
// There, a link to a file opens in a dialog that can always be closed.

import { element } from "./notices.js";

const isInstalled = () => navigator.standalone || matchMedia("(display-mode: standalone)").matches;
// No page's address has an ending. A link to a file whose address has none is marked `download`.
const leadsToFile = (link) => link.origin === location.origin && (/\.\w+$/.test(link.pathname) || link.hasAttribute("download"));

function nameOf(reply) {
  const disposition = reply.headers.get("Content-Disposition") ?? "";
  const [, encoded] = disposition.match(/filename\*=UTF-8''([^;]+)/) ?? [];
  const [, plain] = disposition.match(/filename="?([^";]+)/) ?? [];
  return encoded ? decodeURIComponent(encoded) : (plain ?? new URL(reply.url).pathname.split("/").pop());
}

function waysToSave(file, link, address, say) {
  if (!navigator.standalone) return [element("a", { className: "button primary", href: address, download: file.name }, "Save")];
  // An iPad shows even a download in place of the app. Its share sheet is the one way out that comes back.
  const inSafari = () => say(`To save or print it, open this address in Safari: ${link.href}`);
  if (!navigator.canShare?.({ files: [file] })) {
    inSafari();
    return [];
  }
  const share = () => navigator.share({ files: [file] }).catch((error) => ["AbortError", "InvalidStateError"].includes(error.name) || inSafari());
  return [element("button", { className: "primary", onclick: share }, "Open, save or print")];
}

async function open(link) {
  const title = element("h2", { id: "file-title" }, link.querySelector("img")?.alt ?? link.textContent.trim());
  const status = element("p", {}, "Fetching…");
  const say = (words) => (status.textContent = words);
  const actions = element("div", { className: "actions" }, element("button", { onclick: () => dialog.close() }, "Close"));
  const dialog = element("dialog", { className: "file" }, title, status, actions);
  const fetching = new AbortController();
  let address;
  status.setAttribute("role", "status");
  dialog.setAttribute("aria-labelledby", title.id);
  dialog.addEventListener("close", () => {
    fetching.abort();
    URL.revokeObjectURL(address);
    dialog.remove();
  });
  document.body.append(dialog);
  dialog.showModal();
  try {
    const reply = await fetch(link.href, { headers: { Accept: "text/html, */*" }, signal: fetching.signal });
    // Signing in at the file's own address would lead straight on to the file.
    if (reply.redirected && new URL(reply.url).pathname.endsWith("/login")) return location.reload();
    if (reply.status >= 500) return say("The server could not send it. Try again later.");
    // A warning or a refusal is a page like any other.
    if (reply.headers.get("Content-Type")?.startsWith("text/html")) {
      dialog.close();
      return location.assign(reply.url);
    }
    const content = await reply.blob();
    const file = new File([content], nameOf(reply), { type: content.type.split(";")[0] });
    address = URL.createObjectURL(file);
    if (file.type.startsWith("image/")) dialog.append(element("img", { src: address, alt: title.textContent }));
    else title.textContent = file.name;
    say("");
    actions.prepend(...waysToSave(file, link, address, say));
  } catch {
    say("This needs the network. Try again when there is a signal.");
  }
}

addEventListener("click", (event) => {
  const link = event.target.closest?.("a[href]");
  if (!link || event.defaultPrevented || link.protocol === "blob:" || !isInstalled() || !leadsToFile(link)) return;
  event.preventDefault();
  open(link);
});
