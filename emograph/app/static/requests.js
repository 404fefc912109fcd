// Talking to the app, and showing what went wrong.

export const GONE = "The app does not answer. If it was stopped, start `emograph explore` again; your runs are kept.";

export const sleep = (milliseconds) => new Promise((wake) => setTimeout(wake, milliseconds));

export async function getJson(url) {
  const response = await fetch(url, { headers: { Accept: "application/json" } }).catch(() => null);
  if (!response) throw new Error(GONE);
  const body = await response.json();
  if (!response.ok) throw new Error(body.error);
  return body;
}

// Shows a message as text, with what it quotes in backticks set as code. An empty one hides it.
export function showError(message, element = document.getElementById("trouble")) {
  const parts = message.split("`").map((part, place) => {
    return place % 2 ? Object.assign(document.createElement("code"), { textContent: part }) : part;
  });
  element.replaceChildren(...parts);
  element.hidden = !message;
}

// Asks for this page again and takes one region of it, so that what was typed elsewhere stays.
export async function refreshRegion(id) {
  const response = await fetch(location.href);
  if (response.redirected || !response.ok) return location.replace(response.url);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  document.getElementById(id).replaceChildren(...page.getElementById(id).childNodes);
}
