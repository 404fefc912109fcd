// The network page. Its whole state is in the address; each part asks the app what to show for it.

import { drawCurve, drawNetwork, markSpan, plotlyLoaded, utc } from "./plots.js";
import { getJson, showError, sleep } from "./requests.js";

const PLAY_PAUSE = 700;
const WATCH_PAUSE = { busy: 700, idle: 3000 };
const SUBJECTS = ["community", "lineage", "thread", "user", "search"];

const byId = (id) => document.getElementById(id);
const [drawing, details, slider, play] = ["drawing", "details", "slider", "play"].map(byId);
const searchBox = byId("search").elements.search;
const curves = ["activity", "mood"].map(byId);
let state = new URLSearchParams(location.search);
let stops = [];
let playing = null;

// One request at a time. Whatever is wanted meanwhile is answered by a single further one.
class Part {
  queries = [];
  #wanted = false;
  #working = null;

  constructor(name, show) {
    Object.assign(this, { name, show });
  }

  refresh() {
    this.#wanted = true;
    return (this.#working ??= this.#work());
  }

  async #work() {
    try {
      while (this.#wanted) {
        this.#wanted = false;
        const answer = await getJson(`/network/${this.name}?${state}`);
        await plotlyLoaded;
        await this.show(answer);
        this.queries = answer.queries;
      }
      showQueries();
    } catch (error) {
      pause();
      showError(error.message);
    }
    this.#working = null;
  }
}

const parts = {
  drawing: new Part("drawing", showDrawing),
  details: new Part("details", showDetails),
  curves: new Part("curves", showCurves),
};

async function showDrawing(answer) {
  const first = !drawing.data;
  byId("caption").textContent = answer.caption;
  byId("legend").replaceChildren(...answer.legend.map(legendEntry));
  const [community, mood] = document.querySelectorAll("[data-colour]");
  community.disabled = !answer.has_communities;
  community.ariaPressed = answer.by_community;
  mood.ariaPressed = !answer.by_community;
  await drawNetwork(drawing, answer.figure);
  drawing.dataset.slice = answer.slice ?? "whole";
  if (!first) return;
  drawing.on("plotly_click", ({ points }) => open(points[0].customdata));
  drawing.on("plotly_clickannotation", ({ annotation }) => open(annotation.name));
  drawing.on("plotly_hover", () => drawing.classList.add("pointing"));
  drawing.on("plotly_unhover", () => drawing.classList.remove("pointing"));
}

function legendEntry([name, colour]) {
  const [entry, swatch] = ["span", "i"].map((tag) => document.createElement(tag));
  swatch.className = "circle";
  swatch.style.color = colour;
  entry.append(swatch, name);
  return entry;
}

// The app's templates have escaped this HTML. It is left alone if unchanged, to keep the focus.
function replaceHtml(element, html) {
  if (element.shown === html) return;
  const focused = element.contains(document.activeElement);
  element.querySelectorAll(".js-plotly-plot").forEach((plot) => Plotly.purge(plot));
  element.innerHTML = element.shown = html;
  if (focused) (element.querySelector("button") ?? element).focus({ preventScroll: true });
}

async function showDetails({ html, figure }) {
  replaceHtml(details, html);
  if (figure) await drawCurve(byId("detail-figure"), figure);
}

async function showCurves(answer) {
  stops = answer.stops;
  slider.max = stops.length - 1;
  slider.disabled = play.disabled = stops.length < 2;
  byId("no-mood").hidden = Boolean(answer.figures.mood);
  for (const curve of curves) {
    const [figure, first] = [answer.figures[curve.id], !curve.data];
    curve.hidden = !figure;
    if (!figure) continue;
    await drawCurve(curve, figure);
    if (!first) continue;
    curve.on("plotly_click", ({ points: [{ x }] }) => goToTime(typeof x === "string" ? utc(x) : x));
    curve.on("plotly_afterplot", showTime);
  }
  showTime();
}

function goToTime(at) {
  const index = stops.findIndex(({ span }) => at < span[1]);
  pause();
  change({ slice: index < 0 ? stops.length - 1 : index });
}

function showTime() {
  const stop = state.has("slice") ? stops[Math.min(state.get("slice"), stops.length - 1)] : null;
  slider.value = stop ? stops.indexOf(stop) : 0;
  slider.ariaValueText = byId("period").textContent = stop?.label ?? "All time";
  slider.classList.toggle("idle", !stop);
  byId("whole").ariaPressed = !stop;
  for (const curve of curves) markSpan(curve, stop?.span);
}

function showQueries() {
  if (!byId("cypher").open) return;
  const texts = [...new Set(Object.values(parts).flatMap((part) => part.queries))];
  if (texts.join() === byId("queries").shown) return;
  byId("queries").shown = texts.join();
  const blocks = texts.map((text) => {
    const block = byId("query").content.cloneNode(true);
    const button = block.querySelector("button");
    block.querySelector("pre").textContent = text;
    button.onclick = async () => {
      button.textContent = await navigator.clipboard.writeText(text).then(() => "Copied", () => "Not allowed");
      setTimeout(() => (button.textContent = "Copy"), 1500);
    };
    return block;
  });
  byId("queries").replaceChildren(...blocks);
}

function render() {
  showTime();
  if (document.activeElement !== searchBox) searchBox.value = state.get("search") ?? "";
  return Promise.all([parts.drawing.refresh(), parts.details.refresh()]);
}

function change(values) {
  for (const [key, value] of Object.entries(values)) {
    if (value === null) state.delete(key);
    else state.set(key, value);
  }
  history.replaceState(null, "", `?${state}`);
  return render();
}

// What is clicked gets an entry of its own in the browser's history.
async function open(link) {
  pause();
  state = new URL(link, location.href).searchParams;
  history.pushState(null, "", link);
  await render();
  details.scrollTop = 0;
  const { top } = details.getBoundingClientRect();
  if (top < 0 || top > innerHeight - 120) details.parentElement.scrollIntoView({ behavior: "smooth" });
}

function pause() {
  playing = null;
  play.textContent = "Play";
}

async function playOn() {
  const turn = (playing = Symbol());
  play.textContent = "Pause";
  let index = state.has("slice") ? Number(state.get("slice")) + 1 : 0;
  if (index >= stops.length) index = 0;
  for (; playing === turn && index < stops.length; index++) {
    await Promise.all([change({ slice: index }), sleep(PLAY_PAUSE)]);
  }
  if (playing === turn) pause();
}

function search() {
  const text = searchBox.value.trim();
  if (text === (state.get("search") ?? "")) return;
  change({ ...Object.fromEntries(SUBJECTS.map((key) => [key, null])), search: text || null });
}

// Follows the run as it grows, whoever writes to it.
async function watch() {
  let version = null;
  let wake = () => {};
  document.addEventListener("sent", () => wake());
  document.addEventListener("visibilitychange", () => wake());
  for (;;) {
    const woken = new Promise((resolve) => (wake = resolve));
    const began = performance.now();
    const status = await getJson(`/network/status?${state}`);
    byId("facts").innerHTML = status.facts;
    const job = byId("status").querySelector("[data-job]")?.dataset.job;
    if (!job || !status.html.includes(`data-job="${job}"`)) replaceHtml(byId("status"), status.html);
    if (status.version !== version) await Promise.all([render(), parts.curves.refresh()]);
    version = status.version;
    document.body.dataset.ready = "";
    // A large run is asked less often, which leaves the database time to write it.
    const rest = Math.max(WATCH_PAUSE[status.busy ? "busy" : "idle"], Math.min(performance.now() - began, 5000));
    await (document.hidden ? woken : Promise.race([woken, sleep(rest)]));
  }
}

slider.oninput = () => {
  pause();
  return change({ slice: slider.value });
};
slider.onclick = () => state.has("slice") || slider.oninput(); // the first stop is where it rests
play.onclick = () => (playing ? pause() : playOn());
byId("whole").onclick = () => {
  pause();
  change({ slice: null, lineage: null });
};
for (const button of document.querySelectorAll("[data-colour]")) {
  button.onclick = () => change({ colour: button.dataset.colour });
}
details.onclick = (event) => {
  const link = event.target.closest("a[href^='/network']");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  open(link.getAttribute("href"));
};
searchBox.oninput = () => {
  clearTimeout(searchBox.timer);
  searchBox.timer = setTimeout(search, 250);
};
byId("search").onsubmit = (event) => {
  event.preventDefault();
  search();
};
byId("cypher").ontoggle = showQueries;
onpopstate = () => {
  state = new URLSearchParams(location.search);
  render();
};

watch().catch((error) => showError(error.message));
