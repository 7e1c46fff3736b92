// Spreads what is pasted from a spreadsheet over the grid, which grows to take it.

const table = document.querySelector("[data-grid]");
const inputsOf = (row) => [...row.querySelectorAll("input")];
const heads = () => inputsOf(table.tHead);
const rows = () => [...table.tBodies[0].rows].filter((row) => row.querySelector("input"));

function emptied(part) {
  part.removeAttribute("id");
  for (const input of inputsOf(part)) {
    input.value = "";
    for (const name of ["placeholder", "aria-invalid", "aria-describedby"]) input.removeAttribute(name);
  }
  return part;
}

function grow(height, width) {
  for (let count = heads().length; count < width; count++) {
    for (const row of [table.tHead.rows[0], ...rows()]) row.append(emptied(row.lastElementChild.cloneNode(true)));
  }
  for (let count = rows().length; count < height; count++) {
    const row = table.tBodies[0].appendChild(emptied(rows()[0].cloneNode(true)));
    row.cells[0].textContent = count + 1;
  }
  const names = heads().map((head, at) => (head.setAttribute("aria-label", `Heading ${at + 1}`), head.value));
  rows().forEach((row, number) => {
    inputsOf(row).forEach((input, at) => input.setAttribute("aria-label", `Row ${number + 1}, ${names[at]}`));
  });
}

// A spreadsheet quotes a cell that holds a line break, a tab or a quotation mark.
function cellsIn(text) {
  const lines = [[]];
  for (const [, quoted, plain, end] of text.matchAll(/(?:"((?:[^"]|"")*)"(?=[\t\r\n]|$)|([^\t\r\n]*))(\t|\r\n?|\n|$)/g)) {
    lines.at(-1).push((quoted?.replaceAll('""', '"') ?? plain).replace(/\s+/g, " ").trim());
    if (end !== "\t") lines.push([]);
  }
  while (lines.length && !lines.at(-1).some(Boolean)) lines.pop();
  return lines;
}

table.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  if (!/[\t\r\n]/.test(text.trim())) return;
  event.preventDefault();
  const lines = cellsIn(text);
  const from = event.target.closest("tr");
  const [top, left] = [Math.max(0, rows().indexOf(from)), inputsOf(from).indexOf(event.target)];
  // A row of readings has a date, and so a cell with a digit, before any position.
  const isHeading = (line) => /^\D+$/.test(line[0]) && line.filter(Boolean).length >= Math.min(2, line.length);
  const headings = isHeading(lines[0]) && (top === 0 || left === 0) ? lines.shift() : [];
  const isNewLayout = headings.some((name, at) => name !== heads()[left + at]?.value);
  const isUsed = (at) => rows().some((row) => inputsOf(row)[left + at]?.value);
  // New headings would change the meaning of rows that are there already.
  if (top > 0 && isNewLayout && headings.some((_, at) => isUsed(at))) lines.unshift(headings.splice(0));
  grow(top + lines.length + 1, left + Math.max(headings.length, ...lines.map((line) => line.length)));
  if (headings.length && left === 0) heads().forEach((head, at) => isUsed(at) || (head.value = ""));
  headings.forEach((name, at) => (heads()[left + at].value = name));
  const below = rows().slice(top).map(inputsOf);
  lines.forEach((line, down) => line.forEach((cell, across) => (below[down][left + across].value = cell)));
  grow(0, 0);
});

table.addEventListener("input", ({ target }) => grow(rows().indexOf(target.closest("tr")) + 2, 0));
