"use strict";

function model(name) {
  return Bokeh.documents.map((one) => one.get_model_by_name(name)).find(Boolean);
}

// Fills the map with a trip, at the same scale on both axes.
function zoomTo(map, xs, ys) {
  const extent = (values) => [
    values.reduce((a, b) => Math.min(a, b)),
    values.reduce((a, b) => Math.max(a, b)),
  ];
  const axes = [
    [map.x_range, map.inner_width, ...extent(xs)],
    [map.y_range, map.inner_height, ...extent(ys)],
  ];
  const scale = 1.25 * Math.max(...axes.map(([, pixels, low, high]) => (high - low) / pixels));
  if (!(scale > 0)) return;
  for (const [range, pixels, low, high] of axes) {
    const middle = (low + high) / 2;
    range.have_updated_interactively = true;
    range.setv({ start: middle - (scale * pixels) / 2, end: middle + (scale * pixels) / 2 });
  }
}

function toggle(row) {
  const chosen = row.classList.toggle("chosen");
  for (const other of document.querySelectorAll("tr.chosen")) {
    if (other !== row) other.classList.remove("chosen");
  }
  const line = Number(row.dataset.line);
  model("battery trips").selected.indices = chosen ? [line] : [];
  const map = model("map");
  if (!map) return;
  const trips = model("map trips");
  trips.selected.indices = chosen ? [line] : [];
  for (const marks of [model("tasks"), model("arrows")]) {
    const own = marks.data.line.flatMap((one, index) => (one === line ? [index] : []));
    marks.selected.indices = chosen ? own : [];
  }
  if (chosen) zoomTo(map, trips.data.xs[line], trips.data.ys[line]);
  else map.reset.emit();
}

function toggleMeeting(item) {
  const chosen = item.classList.toggle("chosen");
  for (const other of document.querySelectorAll("li.chosen")) {
    if (other !== item) other.classList.remove("chosen");
  }
  model("meetings").selected.indices = chosen ? [Number(item.dataset.meeting)] : [];
}

// Only a page from a web server sends the Referer that OpenStreetMap asks for.
function showTilesOrNote() {
  const note = document.getElementById("tile-note");
  const tiles = model("tiles");
  if (!note || !tiles) return;
  if (location.protocol.startsWith("http")) tiles.visible = true;
  else note.hidden = false;
}

function onChoosing(selector, action) {
  for (const element of document.querySelectorAll(selector)) {
    element.addEventListener("click", () => action(element));
    element.addEventListener("keydown", (event) => event.key === "Enter" && action(element));
  }
}

const charts = JSON.parse(document.getElementById("charts").textContent);
Promise.all(charts.map((chart) => Bokeh.embed.embed_item(chart))).then(() => {
  onChoosing("tr[data-line]", toggle);
  onChoosing("li[data-meeting]", toggleMeeting);
  showTilesOrNote();
  document.body.classList.add("ready");
});
