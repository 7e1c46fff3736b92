// Draws the figures that the server put in the page, in the page's own colours.

const config = { displayModeBar: false, responsive: true };

// Plotly is large, so it is asked for only once the page has been painted.
const plotlyLoaded = new Promise((resolve) => {
  const script = document.createElement("script");
  script.src = document.querySelector("[data-plotly]").dataset.plotly;
  script.onload = resolve;
  requestAnimationFrame(() => setTimeout(() => document.head.append(script)));
});

// Plotly takes the place of the server's drawing, with each line and label where that had it.
function inPlaceOf(drawing, { xaxis, yaxis }) {
  const { paddingTop, paddingRight, paddingBottom, paddingLeft } = drawing.style;
  const [t, r, b, l] = [paddingTop, paddingRight, paddingBottom, paddingLeft].map(parseFloat);
  const fixed = (axis, more) => ({ ...axis, automargin: false, zeroline: false, tickangle: 0, title: "", ...more });
  const paper = { xref: "paper", yref: "paper", showarrow: false, borderpad: 0, borderwidth: 0 };
  return {
    showlegend: false,
    margin: { t, r, b, l, autoexpand: false },
    xaxis: fixed(xaxis, { ticklabelstandoff: 4, ticklabeloverflow: "allow" }),
    yaxis: fixed(yaxis, { ticklabelstandoff: 5 }),
    annotations: [
      { ...paper, text: xaxis.title.text, x: 0.5, y: 0, yanchor: "middle", yshift: 10 - b },
      { ...paper, text: yaxis.title.text, x: 0, y: 0.5, xanchor: "center", xshift: 8 - l, textangle: -90 },
    ],
  };
}

function draw(canvas, { data, layout }, drawing) {
  const style = getComputedStyle(canvas);
  const line = style.getPropertyValue("--line");
  const axis = { gridcolor: line, linecolor: line, zerolinecolor: style.getPropertyValue("--edge") };
  const theme = {
    font: { family: style.fontFamily, color: style.color, size: 13 },
    paper_bgcolor: "transparent",
    plot_bgcolor: "transparent",
    xaxis: axis,
    yaxis: axis,
    polar: { bgcolor: "transparent", angularaxis: axis, radialaxis: axis },
  };
  const frame = { ...layout, ...(drawing && inPlaceOf(drawing, layout)), template: { layout: theme } };
  Plotly.react(canvas, structuredClone(data), structuredClone(frame), config);
}

for (const plot of document.querySelectorAll("[data-plot]")) {
  const figures = JSON.parse(plot.querySelector("script").textContent);
  const [buttons, legends, drawings] = [".switch button", "ul.legend", ".drawing"].map((it) => [...plot.querySelectorAll(it)]);
  let shown = 0;
  const redraw = async () => {
    await plotlyLoaded;
    drawings.forEach((drawing) => drawing.remove());
    const off = [...plot.querySelectorAll(".marks input:not(:checked)")].map((it) => it.value);
    const { data, layout } = figures[shown];
    const shapes = layout.shapes?.filter((it) => !off.includes(it.name)) ?? [];
    draw(plot.querySelector(".canvas"), { data, layout: { ...layout, shapes } }, drawings[shown]);
  };
  const show = (index) => {
    shown = index;
    buttons.forEach((button, each) => (button.ariaPressed = String(each === index)));
    for (const parts of [legends, drawings]) parts.forEach((part, each) => (part.hidden = each !== index));
    redraw();
  };
  buttons.forEach((button, index) => button.addEventListener("click", () => show(index)));
  plot.addEventListener("change", redraw);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw);
  redraw();
}
