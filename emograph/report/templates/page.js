"use strict";

const FRAME_MILLISECONDS = 600;
const FULL_WIDTH = 900;
const LAYOUT = {
  font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: "#465062" },
  showlegend: false,
  barmode: "overlay",
  hovermode: "closest",
  hoverlabel: { namelength: -1 },
  // On a touch screen a drag must scroll the page; the zoom button turns zooming on.
  dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
};
const CONFIG = {
  responsive: true,
  displaylogo: false,
  showTips: false,
  modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", "toImage"]],
};

class Panel {
  constructor(element) {
    this.plot = element.querySelector(".plot");
    this.spec = JSON.parse(element.querySelector("script").textContent);
    this.layout = { ...LAYOUT, ...this.spec.layout };
    this.frame = this.spec.frames.length - 1;
    this.hidden = new Set();
    element.querySelectorAll(".slider").forEach((slider) => this.attachSlider(slider));
  }

  draw() {
    const shown = ({ meta }) => !this.hidden.has(meta.name) && (meta.frames?.includes(this.frame) ?? true);
    const traces = this.spec.data.filter(shown);
    // Marks that differ in size, as a network's nodes do, shrink with the screen.
    const sizeref = Math.max(1, Math.sqrt(FULL_WIDTH / this.plot.clientWidth));
    for (const { marker } of traces) if (marker) marker.sizeref = sizeref;
    return Plotly.react(this.plot, traces, this.layout, CONFIG);
  }

  attachSlider(slider) {
    const [button, input, output] = slider.children;
    const last = this.frame;
    let timer = null;
    const show = (frame) => {
      input.value = this.frame = frame;
      output.textContent = this.spec.frames[frame];
      this.draw();
    };
    const pause = () => {
      clearInterval(timer);
      timer = null;
      button.textContent = "Play";
    };
    output.textContent = this.spec.frames[last];
    input.oninput = () => {
      pause();
      show(Number(input.value));
    };
    button.onclick = () => {
      if (timer) return pause();
      if (this.frame === last) show(0);
      button.textContent = "Pause";
      timer = setInterval(() => (this.frame < last ? show(this.frame + 1) : pause()), FRAME_MILLISECONDS);
    };
  }
}

function attachLegend(button, panels) {
  button.onclick = () => {
    const hide = button.getAttribute("aria-pressed") === "true";
    button.setAttribute("aria-pressed", !hide);
    for (const panel of panels) {
      panel.hidden[hide ? "add" : "delete"](button.dataset.name);
      panel.draw();
    }
  };
}

function zoomTogether(plots) {
  let following = false;
  for (const plot of plots) {
    plot.on("plotly_relayout", async (change) => {
      if (following || !Object.keys(change).some((key) => key.startsWith("xaxis."))) return;
      following = true;
      const { autorange, range } = plot.layout.xaxis;
      const same = autorange ? { "xaxis.autorange": true } : { "xaxis.range": [...range] };
      await Promise.all(plots.filter((other) => other !== plot).map((other) => Plotly.relayout(other, same)));
      following = false;
    });
  }
}

async function drawFigure(figure) {
  const byElement = new Map([...figure.querySelectorAll(".panel")].map((it) => [it, new Panel(it)]));
  const panels = [...byElement.values()];
  const linked = "linked" in figure.dataset;
  for (const button of figure.querySelectorAll(".legend button")) {
    const own = byElement.get(button.closest(".panel"));
    attachLegend(button, own ? [own] : panels);
  }
  for (const panel of panels) await panel.draw();
  if (linked) zoomTogether(panels.map((panel) => panel.plot));
}

// Nearest to the reader first, with pauses in which the page can scroll.
async function drawAll() {
  const waiting = [...document.querySelectorAll("figure[id]")];
  const distance = (figure) => Math.abs(figure.getBoundingClientRect().top);
  while (waiting.length) {
    await drawFigure(waiting.sort((a, b) => distance(a) - distance(b)).shift());
    await new Promise((resume) => setTimeout(resume));
  }
  document.body.dataset.drawn = "";
}

// A table that is too wide first wraps its cells, and on a small screen then turns rows into cards.
function fitTables() {
  const layouts = innerWidth < 900 ? ["", "wrapped", "stacked"] : ["", "wrapped"];
  for (const box of document.querySelectorAll(".scroll")) {
    for (const layout of layouts) {
      box.dataset.layout = layout;
      if (box.scrollWidth <= box.clientWidth) break;
    }
  }
}

fitTables();
addEventListener("resize", fitTables);
drawAll();
