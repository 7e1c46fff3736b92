// Keeps the progress bar moving, and shows the result once there is one.

async function look() {
  const reply = await fetch(location.href).catch(() => null);
  // A server that is restarting will answer again.
  if (reply && reply.status < 500) {
    const page = new DOMParser().parseFromString(await reply.text(), "text/html");
    const fresh = page.getElementById("progress");
    if (!fresh) return location.replace(location.pathname);
    document.getElementById("progress").replaceWith(fresh);
  }
  setTimeout(look, 1000);
}

setTimeout(look, 1000);
