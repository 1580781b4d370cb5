// The browser's half: it sends what the user does as one Shiny input, and shows how far the server has got.

const one = (selector) => document.querySelector(selector);
const all = (selector) => [...document.querySelectorAll(selector)];
const byId = (id) => document.getElementById(id);
const PAUSE_MS = { typing: 350, choosing: 60 };

let screen = "data";
let requests = 0;
let pendingChange = null;
let lastFields = "";
let hasWork = false; // whether a reload would lose anything
let nextControl = null; // to go to, once another gate's controls have been drawn
let stops = {};
let uploads = Promise.resolve();

// Requests

function send(action, details = {}) {
  if (document.body.dataset.state === "lost") return;
  setState("busy");
  if (action !== "show" && action !== "download") hasWork = true;
  Shiny.setInputValue("request", { action, screen, number: ++requests, ...details }, { priority: "event" });
}

function sendFields() {
  if (pendingChange === null) return;
  clearTimeout(pendingChange);
  pendingChange = null;
  const fields = {};
  for (const control of all(".layout [name]")) {
    const values = (fields[control.name] ??= []);
    // A browser gives text that is no number or date as empty, which would pass for "not set".
    const value = control.validity.badInput ? "unfinished" : control.value;
    if (value === control.dataset.default) continue;
    if (value.trim() && (control.type !== "checkbox" || control.checked)) values.push(value);
  }
  const text = JSON.stringify(fields);
  send(text === lastFields ? "show" : "change", { fields });
  lastFields = text;
}

function changed(pause) {
  clearTimeout(pendingChange);
  pendingChange = setTimeout(sendFields, pause);
  setState("busy");
}

function askForGate(what, gate, control) {
  sendFields();
  nextControl = control;
  send("gate", { what, gate });
}

function upload(content, name) {
  const { maxBytes, tooLarge } = byId("file").dataset;
  if (content.size > Number(maxBytes)) return showTrouble(tooLarge);
  showTrouble("");
  setState("busy");
  showProgress("Opening the data");
  uploads = uploads.then(async () => {
    await Shiny.initializedPromise;
    const query = name === undefined ? "" : `?${new URLSearchParams({ name })}`;
    try {
      const answer = await fetch(`upload/${Shiny.shinyapp.config.sessionId}${query}`, { method: "POST", body: content });
      if (answer.ok) return send("upload");
      showTrouble(await answer.text());
    } catch {
      showTrouble("That could not be opened. Choose a file, not a folder, and check that hpeiam is still running.");
    }
    send("show");
  });
}

// What the page shows

function setState(state) {
  if (document.body.dataset.state !== "lost") document.body.dataset.state = state;
}

function showTrouble(message) {
  if (document.body.dataset.state === "lost") return;
  byId("trouble").textContent = message;
  byId("trouble").hidden = !message;
}

function showProgress(label, forecasting = false) {
  document.body.classList.toggle("forecasting", forecasting); // the verdict on screen may be about to change
  byId("doing").textContent = label && `${label}…`;
  one("#status progress").removeAttribute("value");
}

function showScreen(name) {
  screen = document.body.dataset.showing = name;
  for (const part of all("[data-screen]")) part.hidden = part.dataset.screen !== name;
  for (const button of all("[data-show]")) button.ariaCurrent = button.dataset.show === name ? "page" : null;
  scrollTo(0, 0);
}

function placeSliders() {
  for (const slider of all("[data-sets]")) {
    const values = stops[slider.dataset.sets] ?? [];
    const value = byId(slider.dataset.sets).value;
    const reaches = (stop) => stop !== "" && stop.localeCompare(value, "en", { numeric: true }) >= 0;
    const position = value === "" ? values.indexOf("") : values.findIndex(reaches);
    slider.max = values.length - 1;
    slider.value = position < 0 ? slider.max : position;
    slider.ariaValueText = value || "not set";
  }
}

function goToControl(id, addition) {
  const control = byId(id);
  if (!control) return;
  const home = control.closest("[data-screen]")?.dataset.screen ?? screen;
  if (home !== screen) {
    visit(home);
    send("show");
  }
  for (const details of all("details")) details.open ||= details.contains(control);
  (control.querySelector(".covariate:has(:checked) [type=number]") ?? control).focus();
  control.scrollIntoView({ block: "nearest" });
  if (addition && !control.value.split("\n").includes(addition)) {
    control.value = `${control.value.trim()}\n${addition}`.trim();
    changed(0);
  }
}

function editLines(id, edit) {
  const lines = new Set(byId(id).value.split("\n").filter((line) => line.trim()));
  edit(lines);
  byId(id).value = [...lines].join("\n");
}

// The answer goes where the doubted filter stands: in the gate's own filters, or else in those for all.
function settleFilter({ adds, settles, how }, otherGate) {
  const bare = (text) => text.replace(/[\s"]/g, "");
  const lineIn = (id) => byId(id)?.value.split("\n").find((line) => bare(line) === bare(settles));
  const isItsColumn = (facet) => bare(settles).startsWith(`${bare(facet.querySelector("summary").textContent)}=`);
  const keeping = all(".facet").filter((facet) => isItsColumn(facet) && !facet.querySelector("select").value);
  const ticks = keeping.flatMap((facet) => [...facet.querySelectorAll("input:checked")]);
  if (otherGate && !lineIn("where")) return askForGate("show", otherGate.dataset.gate, "gate_where");
  const id = !otherGate && lineIn("gate_where") ? "gate_where" : "where";
  const line = lineIn(id);
  if (how === "instead" && line) editLines(id, (lines) => lines.delete(line));
  else if (how === "instead") for (const tick of ticks) tick.checked = false;
  goToControl(id, adds);
}

// Only this status changes. The others stay as the reader takes them, whether the filters show them or not.
function setStatus(status, isClosed) {
  for (const tick of all("[data-status]")) if (tick.dataset.status === status) tick.checked = isClosed;
  editLines(isClosed ? "also_closed" : "also_open", (lines) => lines.add(status));
  editLines(isClosed ? "also_open" : "also_closed", (lines) => lines.delete(status));
  changed(PAUSE_MS.choosing);
}

function visit(name) {
  if (name !== screen) history.pushState(name, "");
  showScreen(name);
}

const news = {
  busy: ({ label, forecasting }) => showProgress(label, forecasting),
  progress: ({ done, total }) => Object.assign(one("#status progress"), { max: total, value: done }),
  drawn: ({ name }) => (byId(name).ariaBusy = null),
  file: ({ address }) => Object.assign(document.createElement("a"), { href: address, download: "" }).click(),
  refused() {
    if (screen === "data") one(".offer :is(button, select, input)")?.focus();
  },
  idle({ number }) {
    if (number !== requests || pendingChange !== null) return;
    setState("idle");
    showProgress("");
    if (nextControl) goToControl(nextControl);
    nextControl = null;
  },
  result(result) {
    for (const part of all("[data-word]")) part.textContent = result.words[part.dataset.word];
    for (const [id, text] of Object.entries(result.defaults)) byId(id)?.setAttribute("placeholder", text);
    for (const part of all(".shiny-html-output")) part.ariaBusy = result.stale.includes(part.id) ? "true" : null;
    stops = result.stops;
    if (pendingChange === null) placeSliders();
    showTrouble("");
    if (!result.opened) return;
    document.title = `${result.words.name} – hpeiam`;
    document.body.classList.add("has-data");
    for (const button of all("[data-show]")) button.disabled = false;
    // A page that opens on its data has no screen before this one.
    if (hasWork) visit("decide");
    else history.replaceState("decide", "");
    showScreen("decide");
    byId("main").focus({ preventScroll: true });
  },
};

// What the user does

document.addEventListener("input", ({ target }) => {
  if (target.dataset.sets) {
    const value = stops[target.dataset.sets][target.value];
    byId(target.dataset.sets).value = value;
    target.ariaValueText = value || "not set";
    return changed(PAUSE_MS.typing / 2);
  }
  if (target.dataset.status) return setStatus(target.dataset.status, target.checked);
  if (!target.name || target.matches("textarea")) return; // half a line would only be an error
  if (target.type === "date" && (target.validity.badInput || /^0/.test(target.value))) return; // still being typed
  if (byId(target.dataset.clears)) byId(target.dataset.clears).value = "";
  if (target.type === "text" && !(target.pattern && target.validity.valid)) return; // it waits for Enter
  changed(target.matches("select, [type=checkbox]") ? PAUSE_MS.choosing : PAUSE_MS.typing);
});

document.addEventListener("focusout", ({ target }) => {
  if (target.name && target.isConnected && target.type === "date") changed(0);
});

document.addEventListener("change", ({ target }) => {
  if (target.name && target.matches("textarea, [type=text]")) changed(0);
  if (target.id === "file" && target.files.length) {
    upload(target.files[0], target.files[0].name);
    target.value = ""; // so that the same file, edited, can be chosen again
  }
});

document.addEventListener("keydown", ({ target, key }) => {
  if (key === "Enter" && target.name) changed(0);
});

document.addEventListener("submit", async (event) => {
  event.preventDefault();
  const { target: form, submitter } = event;
  await Shiny.initializedPromise;
  if (form.id === "paste") upload(new Blob([byId("cells").value]));
  else if (form.id === "example") send("dataset", { name: byId("dataset").value });
  else {
    const value = submitter?.hasAttribute("value") ? submitter.value : form.querySelector("input, select").value;
    send("offer", { option: form.dataset.option, value });
  }
});

document.addEventListener("click", (event) => {
  const target = event.target.closest("button, a.flag");
  if (!target) return;
  if (target.dataset.show) {
    showTrouble("");
    visit(target.dataset.show);
    send("show");
  } else if (target.dataset.download) {
    sendFields();
    send("download", { what: target.dataset.download, format: byId("format").value });
  } else if ("confirm" in target.dataset) {
    for (const tick of all("[data-guessed]")) setStatus(tick.dataset.status, tick.checked);
  } else if (target.dataset.gateAction) {
    askForGate(target.dataset.gateAction, target.closest("[data-gate]")?.dataset.gate ?? 0, "gate_name");
  } else if ("dismiss" in target.dataset) {
    lastFields = "";
    changed(0);
  } else if ("copy" in target.dataset) {
    getSelection().selectAllChildren(target.previousElementSibling);
    navigator.clipboard.writeText(target.previousElementSibling.textContent).then(() => {
      target.textContent = "Copied";
      setTimeout(() => (target.textContent = "Copy"), 1500);
    });
  } else if (target.matches("a.flag")) {
    event.preventDefault();
    const [id, row] = [target.hash.slice(1), target.closest("[data-gate]:not([aria-current])")];
    if (target.dataset.settles) settleFilter(target.dataset, row);
    else if (row && byId(id)?.closest(".gate")) askForGate("show", row.dataset.gate, id);
    else goToControl(id, target.dataset.adds);
  }
});

for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", type === "dragover");
    const { files } = event.dataTransfer;
    if (files.length > 1) showTrouble("Drop one file at a time. Each browser tab can hold another.");
    else if (files.length) upload(files[0], files[0].name);
  });
}

addEventListener("popstate", ({ state }) => {
  if (state === null) return; // a link within the page
  showScreen(document.body.classList.contains("has-data") ? state : "data");
  send("show");
});

// The data and the choices live with this connection.
addEventListener("beforeunload", (event) => {
  if ((hasWork || pendingChange !== null) && document.body.dataset.state !== "lost") event.preventDefault();
});

// Shiny

// A part that is drawn again keeps the keyboard's place, and stays as far unfolded as it was.
$(document).on("shiny:value", ({ target }) => {
  const focused = target.contains(document.activeElement) && document.activeElement.id;
  const unfolded = [...target.querySelectorAll("details[open]")].map((details) => details.id);
  const format = target.querySelector("#format")?.value;
  new MutationObserver((_, observer) => {
    observer.disconnect();
    for (const id of unfolded) byId(id)?.setAttribute("open", "");
    for (const table of target.querySelectorAll(".scroll")) table.tabIndex = 0;
    if (format && byId("format")) byId("format").value = format;
    if (focused) byId(focused)?.focus({ preventScroll: true });
  }).observe(target, { childList: true });
});

$(document).on("shiny:disconnected", () => {
  showTrouble("The connection is lost, so nothing here will change. Reload the page, or if hpeiam has stopped, start it again.");
  document.body.dataset.state = "lost";
});

Shiny.addCustomMessageHandler("hpeiam", (message) => void news[message.event](message));
Shiny.initializedPromise.then(() => send("show"));
byId("narrow").open = matchMedia("(min-width: 56rem)").matches;
history.replaceState("data", "");
showScreen("data");
document.documentElement.lang = "en";
