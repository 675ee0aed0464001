// The map: zooming to trips, the scale bar, and street tiles.

// Fills the map with these points, at the same scale on both axes.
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

// Fades all but these trips, on the map and in the charts. Without `lines`, shows all again.
function singleOut(lines) {
  const chosen = new Set(lines);
  for (const source of Bokeh.documents.flatMap((one) => [...one.all_models])) {
    if (!source.data?.line) continue;
    const own = source.data.line.flatMap((line, index) => (chosen.has(line) ? [index] : []));
    // With no index at all, Bokeh would fade nothing.
    source.selected.indices = lines && !own.length ? [-1] : own;
  }
  const map = model("map");
  if (!map) return;
  if (!lines?.length) return map.reset.emit();
  const { xs, ys } = model("map trips").data;
  zoomTo(map, ...[xs, ys].map((axis) => lines.flatMap((line) => [...axis[line]])));
}

// What depends on the zoom: the scale bar, and whether every pass has room for an arrow.
function followZoom({ metres, radius, room }) {
  const [map, bar, arrows] = [model("map"), element("scale"), model("every arrow")];
  function update() {
    const { x_range: x, y_range: y } = map;
    const stretch = radius ? Math.cosh((y.start + y.end) / 2 / radius) : 1;
    const pixel = (((x.end - x.start) / map.inner_width) * (metres ?? 1)) / stretch;
    if (!(pixel > 0 && pixel < Infinity)) return;
    const power = 10 ** Math.floor(Math.log10(140 * pixel));
    const length = power * [5, 2, 1].find((digit) => digit === 1 || digit * power <= 140 * pixel);
    const [number, unit] = !metres ? [length, ""] : length < 1000 ? [length, " m"] : [length / 1000, " km"];
    bar.textContent = Number(number.toPrecision(1)).toLocaleString("en", { maximumSignificantDigits: 1 }) + unit;
    bar.style.width = `${length / pixel}px`;
    if (arrows) arrows.visible = room / pixel >= 9;
  }
  for (const changing of [map.x_range, map.y_range, map.properties.inner_width]) changing.change.connect(update);
  update();
}

// Only a page from a web server sends the Referer that OpenStreetMap asks for.
function showTilesOrNote() {
  const note = element("tile-note");
  const tiles = model("tiles");
  if (!note || !tiles) return;
  if (location.protocol.startsWith("http")) tiles.visible = true;
  else note.hidden = false;
}
