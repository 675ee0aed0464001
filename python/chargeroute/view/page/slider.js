// The time slider, which moves the robots on the map and a line through the charts.

const SECONDS_TO_PLAY = 40;

// The index of the last of these rising times that is not after `time`, or 0.
function lastBefore(times, time) {
  let [low, high] = [0, times.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (times[middle] <= time) low = middle;
    else high = middle - 1;
  }
  return low;
}

function positionAt([times, ...axes], time) {
  const here = lastBefore(times, time);
  const there = Math.min(here + 1, times.length - 1);
  const share = time > times[here] && there > here ? (time - times[here]) / (times[there] - times[here]) : 0;
  return axes.map((axis) => axis[here] + share * (axis[there] - axis[here]));
}

function doingAt(robot, time) {
  const stop = lastBefore(robot.arrivals, time);
  const [name, next] = robot.stops.Stop.slice(stop, stop + 2);
  if (next === undefined) return `is done, at ${name}`;
  if (time >= robot.departures[stop]) return `is on its way to ${next}`;
  if (!robot.depots.includes(stop)) return time < robot.starts[stop] ? `waits at ${name}` : `serves ${name}`;
  if (stop > 0 && time < robot.starts[stop]) return `queues at ${name}`;
  return stop > 0 && time < robot.ends[stop] ? `charges at ${name}` : `stays at ${name}`;
}

// Returns what takes the robots and the line away, until the slider is next moved.
function startSlider({ times, labels, origin, factor }, robots) {
  const [input, play, marks] = [element("time"), element("play"), model("robots")];
  const cursors = panels.map((name) => model(`${name} now`));
  let playing = null;

  function show() {
    const time = times[input.value];
    element("clock").textContent = input.ariaValueText = labels[input.value];
    for (const cursor of cursors) cursor.setv({ visible: true, location: origin + factor * time });
    const doings = robots.map((robot) => {
      const item = made("li", `Robot ${robot.number} ${doingAt(robot, time)}`);
      item.style.borderColor = robot.colour;
      return item;
    });
    element("doings").replaceChildren(...doings);
    if (!marks) return;
    const spots = robots.map((robot) => positionAt(robot.track, time));
    const crowds = new Map();
    marks.data = {
      // Robots on one spot stand side by side.
      beside: spots.map(String).map((spot) => 22 * crowds.set(spot, (crowds.get(spot) ?? -1) + 1).get(spot)),
      x: spots.map(([x]) => x),
      y: spots.map(([, y]) => y),
      colour: robots.map((robot) => robot.colour),
      text: robots.map((robot) => String(robot.number)),
    };
  }

  function pause() {
    cancelAnimationFrame(playing);
    [playing, play.textContent] = [null, "Play"];
  }

  function resume() {
    const [first, began] = [input.value === input.max ? 0 : Number(input.value), performance.now()];
    play.textContent = "Pause";
    (function advance() {
      input.value = first + ((performance.now() - began) / 1000 / SECONDS_TO_PLAY) * times.length;
      show();
      if (input.value === input.max) pause();
      else playing = requestAnimationFrame(advance);
    })();
  }

  input.max = times.length - 1;
  element("clock").textContent = labels[0];
  input.addEventListener("input", () => (pause(), show()));
  play.addEventListener("click", () => (playing === null ? resume() : pause()));
  return () => {
    pause();
    marks?.clear();
    element("doings").replaceChildren();
    for (const cursor of cursors) cursor.visible = false;
  };
}
