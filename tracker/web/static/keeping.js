// Asking the service worker to keep this user's pages.

import { watchForRefusal } from "./handover.js";
import { root, user } from "./storage.js";

const SITES = `slewtrack:${root}:sites:${user}`;

watchForRefusal();

export function chosenSites() {
  try {
    return JSON.parse(localStorage.getItem(SITES)) ?? [];
  } catch {
    return [];
  }
}

export const chooseSites = (ids) => localStorage.setItem(SITES, JSON.stringify(ids));

// Without `now`, the worker does nothing if it has looked within the last minute.
export async function keepPages({ now = false } = {}) {
  const workers = navigator.serviceWorker;
  if (!workers || !user) return;
  const wanted = "keeps" in document.body.dataset;
  const found = wanted ? workers.register(`${root}worker.js`) : workers.getRegistration(root);
  // A certificate that the tablet does not trust is refused here. The outbox page says so.
  const registration = await found.catch(() => workers.getRegistration(root)).catch(() => null);
  if (registration) (await workers.ready).active.postMessage({ user, sites: chosenSites(), now });
}
