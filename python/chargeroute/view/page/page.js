// The tabs and the lists, and setting all going.

function model(name) {
  return Bokeh.documents.map((one) => one.get_model_by_name(name)).find(Boolean);
}

function element(id) {
  return document.getElementById(id);
}

// Users' names only ever go in as text.
function made(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

function toggle(item) {
  for (const other of item.parentNode.querySelectorAll(".chosen")) {
    if (other !== item) other.classList.remove("chosen");
  }
  return item.classList.toggle("chosen");
}

function toggleTrip(row) {
  singleOut(toggle(row) ? [Number(row.dataset.line)] : null);
}

function toggleMeeting(item) {
  model("meetings").selected.indices = toggle(item) ? [Number(item.dataset.meeting)] : [];
}

// The new chart shows the same stretch of time as the old one.
function showPanel(name) {
  const before = document.querySelector("figure.shown")?.dataset.panel;
  if (before) model(name).x_range.setv({ start: model(before).x_range.start, end: model(before).x_range.end });
  for (const one of document.querySelectorAll("[data-panel]")) one.classList.toggle("shown", one.dataset.panel === name);
}

function onChoosing(selector, action) {
  for (const item of document.querySelectorAll(selector)) {
    item.addEventListener("click", () => action(item));
    item.addEventListener("keydown", (event) => event.key === "Enter" && action(item));
  }
}

const data = JSON.parse(element("data").textContent);
const panels = [...document.querySelectorAll("figure")].map((figure) => figure.dataset.panel);
Promise.all(data.charts.map((chart) => Bokeh.embed.embed_item(chart))).then(() => {
  onChoosing("tr[data-line]", toggleTrip);
  onChoosing("li[data-meeting]", toggleMeeting);
  onChoosing("button[data-panel]", (tab) => showPanel(tab.dataset.panel));
  showPanel(panels[0]);
  if (data.scale) followZoom(data.scale);
  const hideRobots = startSlider(data.slider, data.robots);
  offerSheets(data.robots, hideRobots);
  showTilesOrNote();
  document.body.classList.add("ready");
});
