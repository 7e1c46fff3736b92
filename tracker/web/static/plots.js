// Draws the figures that the server put in the page, in the page's own colours.

const config = { displayModeBar: false, responsive: true };

function draw(canvas, { data, layout }) {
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
  Plotly.react(canvas, structuredClone(data), { ...structuredClone(layout), template: { layout: theme } }, config);
}

for (const plot of document.querySelectorAll("[data-plot]")) {
  const figures = JSON.parse(plot.querySelector("script").textContent);
  const buttons = [...plot.querySelectorAll(".switch button")];
  let shown = 0;
  const show = (index) => {
    shown = index;
    buttons.forEach((button, each) => (button.ariaPressed = String(each === index)));
    draw(plot.querySelector(".canvas"), figures[index]);
  };
  buttons.forEach((button, index) => button.addEventListener("click", () => show(index)));
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => show(shown));
  show(0);
}
