// A sheet for each robot: its part of the map and of the charts, and a table of its stops.

function tableOfStops({ stops, depots }) {
  const table = document.createElement("table");
  const [columns, isDepot] = [Object.values(stops), new Set(depots)];
  table.createTHead().insertRow().append(...Object.keys(stops).map((title) => made("th", title)));
  const body = table.createTBody();
  stops.Stop.forEach((_, stop) => {
    const row = body.appendChild(document.createElement("tr"));
    row.classList.toggle("depot", isDepot.has(stop));
    row.append(...columns.map((cells) => made("td", cells[stop])));
  });
  return table;
}

// Returns what shows a view of this chart: a robot's lane, or without one, the whole.
function viewer(name) {
  const [range, axis] = [model(name).y_range, model(`${name} rows`)];
  const whole = [range.start, range.end, axis.major_label_overrides, axis.axis_label];
  const plain = whole[2].values().next().value;
  const asText = ([level, text]) => [level, new plain.constructor({ text })];
  return (view) => {
    const [start, end, labels] = view ? [view[0], view[1], new Map(view[2].map(asText))] : whole;
    range.setv({ start, end, reset_start: start, reset_end: end });
    // A lane of its own has ticks, so the label need not give the scale after a comma.
    axis.setv({ major_label_overrides: labels, axis_label: view ? whole[3].split(",")[0] : whole[3] });
    axis.ticker.ticks = [...labels.keys()].sort((a, b) => a - b);
  };
}

function offerSheets(robots, hideRobots) {
  const [choice, [title, facts]] = [element("sheet-choice"), element("robot-headline").children];
  const viewers = new Map(panels.map((name) => [name, viewer(name)]));
  choice.append(...robots.map((robot, index) => new Option(`Robot ${robot.number}'s sheet`, index)));
  element("print").addEventListener("click", () => window.print());
  choice.addEventListener("change", () => {
    const robot = robots[choice.value];
    hideRobots();
    document.body.classList.toggle("sheet", Boolean(robot));
    document.querySelector("tr.chosen")?.classList.remove("chosen");
    for (const [name, show] of viewers) {
      element(name).parentNode.hidden = Boolean(robot && !robot.views[name]);
      show(robot?.views[name]);
    }
    title.textContent = robot ? `Robot ${robot.number}` : "";
    facts.textContent = robot?.facts ?? "";
    const note = made("p", "Battery and load are what is left on arriving. A trip begins at the row that has its number.");
    element("stops").replaceChildren(...(robot ? [note, tableOfStops(robot)] : []));
    // The zoom depends on the map's new size, which Bokeh learns a frame later.
    requestAnimationFrame(() => requestAnimationFrame(() => singleOut(robot?.lines)));
  });
}
