// Notices that only the tablet can write. Whatever they say is set as text.

const MOMENT = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", year: "numeric", hour: "2-digit", minute: "2-digit" });
const ICONS = { good: "ok", caution: "clock", bad: "alert", urgent: "stop", quiet: "unknown" };

export const whenText = (at) => MOMENT.format(new Date(at));
export const counted = (count, one, many) => `${count} ${count === 1 ? one : many}`;

export function ageText(at) {
  const minutes = Math.max(0, Math.floor((Date.now() - at) / 60000));
  if (minutes < 60) return minutes < 1 ? "less than a minute" : counted(minutes, "minute", "minutes");
  return minutes < 2880 ? counted(Math.floor(minutes / 60), "hour", "hours") : `${Math.floor(minutes / 1440)} days`;
}

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const button = (href, words, className = "button") => element("a", { href, className }, words);

export function notice(tone, lines, actions = []) {
  const made = element("div", { className: `notice ${tone}` });
  made.innerHTML = `<svg class="icon" aria-hidden="true"><use href="#i-${ICONS[tone]}"/></svg>`;
  const said = lines.filter(Boolean).map((line) => element("p", {}, line));
  made.append(element("div", {}, ...said, element("div", { className: "actions" }, ...actions)));
  return made;
}
