// Reading a form's controls into plain values, and putting such values back.

const OF_THE_PAGE = ["csrf_token", "made_at", "units"];
const named = (form) => [...form.querySelectorAll("input[name], select[name], textarea[name]")];
const pickers = (form) => named(form).filter((control) => control.type === "file");

export const isTick = (control) => ["checkbox", "radio"].includes(control.type);
export const typed = (form) => named(form).filter((control) => control.type !== "file" && !OF_THE_PAGE.includes(control.name));
export const valuesOf = (form) => typed(form).map((control) => [control.name, control.value, isTick(control) ? control.checked : null]);
export const today = () => new Date(Date.now() - new Date().getTimezoneOffset() * 60000).toISOString().slice(0, 10);

export const filesOf = (form) =>
  pickers(form).flatMap((picker) =>
    [...picker.files].map((file) => ({ field: picker.name, name: file.name, type: file.type, bytes: file, unused: picker.matches(":disabled") })),
  );

// What a Save would store, in a few words each. The template marks the parts with `data-stores`.
export function storedBy(form) {
  const isUsed = (control) => (isTick(control) ? control.checked : control.value.trim());
  const parts = [...form.querySelectorAll("[data-stores]")].filter((part) => !part.closest(".reveals:not(:has(> .choice :checked))"));
  return [...new Set(parts.filter((part) => isUsed(part.querySelector("input") ?? part)).map((part) => part.dataset.stores))];
}

// Returns what was typed and has no place on the form as it is now.
export function fill(form, values, photos) {
  const left = [...values];
  const unfold = (control) => {
    for (let fold = control.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
  };
  for (const control of typed(form)) {
    const index = left.findIndex(([name, value]) => name === control.name && (!isTick(control) || value === control.value));
    if (index < 0) continue;
    const [[, value, checked]] = left.splice(index, 1);
    if (isTick(control) ? checked : value !== control.value) unfold(control);
    Object.assign(control, isTick(control) ? { checked } : { value });
  }
  for (const picker of pickers(form)) {
    const picked = new DataTransfer();
    for (const { field, name, type, bytes } of photos) if (field === picker.name) picked.items.add(new File([bytes], name, { type }));
    picker.files = picked.files;
    if (picked.files.length) unfold(picker);
    picker.dispatchEvent(new Event("restored", { bubbles: true }));
  }
  return left.filter(([name, value, checked]) => value && checked !== false && name !== "confirmed");
}
