// The list follows the filters as they are typed. The form works without this.

const form = document.querySelector("form.filters");
let pending, timer;

async function refresh() {
  pending?.abort();
  pending = new AbortController();
  const address = `?${new URLSearchParams([...new FormData(form)].filter(([, value]) => value))}`;
  const html = await fetch(address, { signal: pending.signal }).then((reply) => reply.text()).catch(() => "");
  const page = new DOMParser().parseFromString(html, "text/html");
  if (!page.getElementById("found")) return;
  for (const id of ["count", "found"]) document.getElementById(id).replaceChildren(...page.getElementById(id).childNodes);
  history.replaceState(null, "", address);
}

form.addEventListener("input", () => {
  clearTimeout(timer);
  timer = setTimeout(refresh, 200);
});
