// The look of every document. Its content comes as data (see blocks.py), and is never evaluated.
#let doc = json(bytes(sys.inputs.document))

#let faint = rgb("#55606c")
#let rule = 0.4pt + rgb("#c3cad2")
#let accent = rgb("#17466e")
#let tones = (
  good: rgb("#1c6b37"), caution: rgb("#8a5200"), bad: rgb("#b01e1e"), unknown: rgb("#5a3d96"), quiet: faint,
)
#let right-to-left = regex("(?m)^[^\\p{L}\\n]*[\\p{Arabic}\\p{Hebrew}\\p{Syriac}\\p{Thaana}].*")

#set document(title: (doc.kind + ": " + doc.subject).replace("\u{200b}", ""), author: "Slewtrack")
// Typst carries this face, so a document looks the same on every server. Other scripts fall back.
#set text(font: "Libertinus Serif", size: 10pt, lang: "en", number-type: "lining", ligatures: false)
#set par(leading: 0.55em, spacing: 0.8em, linebreaks: "simple")

// A place where a long word may break leaves no character behind, so the word can still be searched for.
#let wrapping(words) = words.split("\u{200b}").map(text).join(box())

#let short(words) = {
  let letters = words.replace("\u{200b}", "").clusters()
  if letters.len() > 60 { letters.slice(0, 59).join() + "…" } else { letters.join() }
}
#set page(
  paper: doc.paper,
  margin: (x: 18mm, top: 23mm, bottom: 22mm),
  header: {
    set text(size: 8.5pt, fill: faint)
    grid(columns: (1fr, auto), inset: (bottom: 4pt), stroke: (bottom: rule), short(doc.subject), doc.kind)
  },
  footer: context {
    set text(size: 8.5pt, fill: faint)
    let place = [Page #counter(page).display() of #counter(page).final().first()]
    grid(columns: (1fr, auto), column-gutter: 8mm, wrapping(doc.made), place)
  },
)
#set heading(numbering: (..levels) => if levels.pos().len() == 1 { str(levels.pos().first()) })
#show heading.where(level: 1): it => block(above: 1.7em, below: 0.8em, sticky: true, text(
  size: 14pt, fill: accent, counter(heading).display() + h(0.6em) + it.body,
))
#show heading.where(level: 2): it => block(above: 1.5em, below: 0.7em, sticky: true, text(size: 11pt, it.body))

// Arabic or Hebrew keeps its own order and punctuation inside a line of English.
#let isolated(words) = words.replace(right-to-left, line => "\u{2067}" + line.text + "\u{2069}")

#let typed(words) = if words.contains("\u{200b}") { wrapping(isolated(words)) } else { isolated(words) }

#let one-line(it) = if type(it) == str { typed(it) } else {
  let words = typed(it.text)
  if it.style == "small" { text(size: 8.5pt, fill: faint, words) }
  else if it.style == "blank" {
    box(width: 1fr, height: 1em, stroke: (bottom: 0.5pt + faint))
    text(size: 8.5pt, fill: faint, " " + words)
  }
  else if it.style == "strong" { strong(words) }
  else if it.style == "struck" { strike(words) }
  else { text(weight: "bold", fill: tones.at(it.style), words) }
}
#let lines(all) = all.map(one-line).join(linebreak())

// A row stays on one page, unless it might not fit on one.
#let is-long(cell, most: 500) = {
  let words = cell.map(it => if type(it) == str { it } else { it.text }).join("\n", default: "")
  words.len() > most or words.split("\n").len() > 24
}
#let cells(rows) = rows.map(row => {
  let long = row.any(is-long)
  row.map(cell => table.cell(breakable: long, lines(cell)))
}).flatten()
#set table(stroke: (x: none, y: rule), inset: (left: 0pt, right: 7pt, y: 4pt))

#let draw = (
  heading: it => heading(level: it.level, typed(it.text)),
  contents: it => block(above: 1.6em, breakable: false, outline(title: none, depth: 1)),
  words: it => if it.lines != () { block(lines(it.lines)) },
  notice: it => {
    let colour = tones.at(it.tone)
    block(
      width: 100%, inset: (x: 10pt, y: 8pt), breakable: is-long(it.lines),
      fill: colour.lighten(93%), stroke: (left: 3pt + colour),
      {
        text(size: 11.5pt, weight: "bold", fill: colour, typed(it.title))
        for each in it.lines { parbreak(); one-line(each) }
      },
    )
  },
  facts: it => {
    show table.cell.where(x: 0): set text(fill: faint)
    let long = is-long(it.rows.flatten(), most: 900)
    block(breakable: long, table(columns: (42mm, 1fr), ..cells(it.rows)))
  },
  form: it => {
    set text(size: 9.5pt)
    show table.cell: cell => if calc.even(cell.x) { text(fill: faint, cell) } else { cell }
    let inset = (x, _) => (left: if x == 2 { 8pt } else { 0pt }, right: 5pt, y: 4pt)
    table(columns: (28mm, 1fr, 32mm, 1fr), inset: inset, ..cells(it.rows))
  },
  table: it => {
    set text(size: 9.5pt)
    table(
      columns: it.widths.map(width => if width == 0 { 1fr } else { width * 1mm }),
      table.header(..it.header.map(name => strong(typed(name))), table.hline(stroke: 0.8pt + accent)),
      ..cells(it.rows),
    )
  },
  plot: it => block(breakable: false, {
    image(it.file, format: "svg", width: 100%)
    text(size: 8.5pt, fill: faint, it.caption)
  }),
  photos: it => if it.photos != () {
    grid(columns: (1fr, 1fr, 1fr), gutter: 4mm, ..it.photos.map(photo => block(breakable: false, {
      block(below: 4pt, fill: luma(245), image(photo.file, width: 100%, height: 52mm, fit: "contain"))
      text(size: 8.5pt, fill: faint, typed(photo.caption))
    })))
  },
)

#block(below: 9pt, text(size: 11pt, fill: accent, weight: "bold", doc.kind))
#block(below: 10pt, text(size: 22pt, weight: "bold", typed(doc.subject)))
#block(below: 14pt, text(size: 11pt, fill: faint, typed(doc.lead)))
#let drawn(it) = if it.type == "together" {
  block(breakable: false, above: 1.7em, it.parts.map(drawn).join())
} else { draw.at(it.type)(it) }
#for each in doc.blocks { drawn(each) }
