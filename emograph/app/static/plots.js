// Draws the figures that the app sends. LAYOUT and CONFIG are the report's, from page.js.

const QUIET = { ...CONFIG, displayModeBar: false };
const NARROW = 560;

// plotly.js is large, so the page asks for its data while that loads.
export const plotlyLoaded = new Promise((resolve) => {
  if (window.Plotly) resolve();
  else document.getElementById("plotly").addEventListener("load", resolve);
});

export function drawNetwork(element, figure) {
  const { clientWidth: width, clientHeight: height } = element;
  if (!element.figure) new ResizeObserver(() => fitNetwork(element)).observe(element);
  element.figure = figure;
  const { data, layout } = structuredClone(figure);
  if (width < NARROW) {
    data[0].marker.sizeref = 1.5;
    for (const label of layout.annotations) label.text = label.name ? firstWords(label.text) : label.text;
  }
  const touch = matchMedia("(pointer: coarse)").matches; // there a drag must scroll the page
  const own = { width, height, margin: { l: 0, r: 0, t: 0, b: 0 }, dragmode: touch ? false : "pan", uirevision: "kept" };
  const tools = { modeBarButtons: [["zoomIn2d", "zoomOut2d", "resetScale2d", "toImage"]], doubleClick: "reset" };
  return Plotly.react(element, data, { ...LAYOUT, ...layout, ...own }, { ...CONFIG, ...tools, responsive: false });
}

function fitNetwork(element) {
  const { width, height } = element.layout;
  if (width !== element.clientWidth || height !== element.clientHeight) drawNetwork(element, element.figure);
}

// Whole words only, since a cut could fall within an escaped character.
const firstWords = (text) => text.split(", ")[0].split(" ").slice(0, 2).join(" ");

export function drawCurve(element, { data, layout }) {
  const small = (axis) => ({ ...axis, fixedrange: true, title: { ...axis.title, standoff: 4, font: { size: 11 } } });
  const own = {
    xaxis: small(layout.xaxis),
    yaxis: small(layout.yaxis),
    margin: { l: 52, r: 8, t: 4, b: 6 },
    font: { ...LAYOUT.font, size: 11 },
    hovermode: "x",
  };
  return Plotly.react(element, data, { ...LAYOUT, ...layout, ...own }, QUIET);
}

// Marks a span of a curve with an element on top of it, which is far quicker than a redraw.
export function markSpan(element, span) {
  element.querySelector(".marked")?.remove();
  const area = element.querySelector(".nsewdrag");
  if (!span || !area) return;
  const { range, type } = element.layout.xaxis;
  const [low, high] = range.map((end) => (type === "date" ? utc(end) : end));
  const [left, right] = span.map((at) => Math.min(1, Math.max(0, (at - low) / (high - low))));
  const [x, y, width, height] = ["x", "y", "width", "height"].map((key) => Number(area.getAttribute(key)));
  const mark = Object.assign(document.createElement("div"), { className: "marked" });
  mark.style.cssText = `left: ${x + left * width}px; width: ${(right - left) * width}px; top: ${y}px; height: ${height}px`;
  element.append(mark);
}

// Plotly gives times as text without a zone.
export const utc = (text) => Date.parse(text.includes(" ") ? `${text.replace(" ", "T")}${text.includes(":") ? "" : ":00"}Z` : text);
