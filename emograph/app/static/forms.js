// Forms are sent without leaving the page, so that a refusal keeps what was typed.

import { GONE, refreshRegion, showError } from "./requests.js";

function send(form) {
  const alert = form.querySelector(".error") ?? undefined;
  const bar = form.querySelector("progress");
  const request = new XMLHttpRequest(); // unlike fetch, it tells how far an upload has got
  request.open("POST", form.getAttribute("action"));
  request.setRequestHeader("Accept", "application/json");
  request.responseType = "json";
  if (bar) {
    bar.hidden = false;
    request.upload.onprogress = ({ loaded, total }) => (bar.value = loaded / total);
  }
  request.onloadend = () => {
    const answer = request.response ?? { error: GONE };
    form.ariaBusy = null;
    if (bar) bar.hidden = true;
    showError(answer.error ?? "", alert);
    if (answer.error) return;
    if (answer.next) location.assign(answer.next);
    else if (form.dataset.refreshes) refreshRegion(form.dataset.refreshes);
    else document.dispatchEvent(new Event("sent"));
  };
  form.ariaBusy = "true";
  request.send(new FormData(form));
}

function showChosenKind(chooser) {
  const chosen = chooser.querySelector("select").value;
  for (const settings of chooser.querySelectorAll("fieldset")) {
    settings.hidden = settings.disabled = settings.dataset.kind !== chosen;
  }
}

function acceptDrops(form) {
  const input = form.elements.files;
  const upload = () => {
    const bytes = [...input.files].reduce((sum, file) => sum + file.size, 0);
    const { largest, most, refusal } = form.dataset;
    if (bytes > largest || input.files.length > most) showError(refusal, form.querySelector(".error"));
    else if (input.files.length) send(form);
    input.value = "";
  };
  input.onchange = upload;
  document.ondragover = (event) => {
    event.preventDefault();
    form.classList.add("dropping");
  };
  document.ondragleave = () => form.classList.remove("dropping");
  document.ondrop = (event) => {
    event.preventDefault();
    form.classList.remove("dropping");
    if ([...event.dataTransfer.items].some((item) => item.webkitGetAsEntry()?.isDirectory)) {
      return showError("That is a folder. Zip it, or drop the files in it.", form.querySelector(".error"));
    }
    input.files = event.dataTransfer.files;
    upload();
  };
}

document.addEventListener("submit", (event) => {
  if (event.target.method !== "post") return;
  event.preventDefault();
  if (!event.target.ariaBusy) send(event.target);
});

document.addEventListener("input", ({ target }) => {
  for (const twin of target.closest(".ranged")?.children ?? []) {
    if (twin !== target) twin.value = target.value;
  }
  if (target.name === "kind") showChosenKind(target.closest(".kinds"));
  const outdated = document.getElementById(target.form?.dataset.outdates);
  if (outdated) {
    outdated.querySelector("button").disabled = true;
    outdated.querySelector("[data-stale]").hidden = false;
    target.form.querySelector("button").classList.add("primary");
  }
});

document.addEventListener("click", ({ target }) => {
  if (target.dataset?.opens) document.getElementById(target.dataset.opens).showModal();
  if (target.matches("[data-closes]")) target.closest("dialog").close();
});

addEventListener("pageshow", () => document.querySelectorAll(".kinds").forEach(showChosenKind));
document.querySelectorAll(".kinds").forEach(showChosenKind);
document.querySelectorAll("#upload").forEach(acceptDrops);
