"use strict";

const FRAME_MILLISECONDS = 600;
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
    const shown = ({ meta }) => !this.hidden.has(meta.name) && (meta.frame ?? this.frame) === this.frame;
    return Plotly.react(this.plot, this.spec.data.filter(shown), this.layout, CONFIG);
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

async function drawAll() {
  for (const figure of document.querySelectorAll("figure[id]")) {
    const panels = new Map([...figure.querySelectorAll(".panel")].map((it) => [it, new Panel(it)]));
    for (const button of figure.querySelectorAll(".legend button")) {
      const own = panels.get(button.closest(".panel"));
      attachLegend(button, own ? [own] : [...panels.values()]);
    }
    for (const panel of panels.values()) await panel.draw();
    if ("linked" in figure.dataset) zoomTogether([...panels.values()].map((panel) => panel.plot));
    await new Promise((resume) => setTimeout(resume)); // lets the reader scroll meanwhile
  }
  document.body.dataset.drawn = "";
}

drawAll();
