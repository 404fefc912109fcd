// Keeps each progress bar on the page up to date. The jobs themselves run in the app.

import { getJson, refreshRegion, showError, sleep } from "./requests.js";

const PAUSE = 400;

async function update(element) {
  const job = await getJson(`/jobs/${element.dataset.job}/state`);
  if (job.next && "follow" in element.dataset) {
    location.replace(job.next);
    return sleep(60_000);
  }
  const region = element.closest("[data-region]");
  if (!job.running && region) return refreshRegion(region.id);
  const [stage, bar] = [element.querySelector(".stage"), element.querySelector("progress")];
  if (stage.textContent !== job.label) stage.textContent = job.label;
  element.querySelector(".detail").textContent = job.note;
  if (job.share === null) bar.removeAttribute("value");
  else bar.value = job.share;
}

try {
  for (;;) {
    for (const element of document.querySelectorAll("[data-job]")) await update(element);
    await sleep(PAUSE);
  }
} catch (error) {
  showError(error.message);
}
