// Ticks outlast a Cancel. Once their change is confirmed, they must not slip into the next one.

addEventListener("submit", () => {
  for (const key of Object.keys(sessionStorage)) if (key.startsWith("ticked ")) sessionStorage.removeItem(key);
});
