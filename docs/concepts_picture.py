"""Draws concepts.png from the example in concepts.md: `python docs/concepts_picture.py`."""

from pathlib import Path

from matplotlib.figure import Figure
from transcripts import BLOCK

PAGE = Path(__file__).with_name("concepts.md")
COLOURS = ("#1f6fc4", "#e8820c", "#1a9e56")
POINTER = {"arrowstyle": "-", "color": "grey"}

example = {}
exec(BLOCK.search(PAGE.read_text("utf-8"))["code"], example)
problem, plan = example["problem"], example["plan"]
at = dict(zip(problem.ids, problem.positions, strict=True))
reserve = problem.battery * problem.reserve

figure = Figure(figsize=(8, 5.4), layout="constrained")
ground, battery = figure.subplots(2, 1, height_ratios=(1, 1.1))
for number, (trip, colour) in enumerate(zip(plan.trips, COLOURS, strict=True), 1):
    arrow = {"arrowstyle": "-|>", "color": colour, "lw": 2, "shrinkA": 6, "shrinkB": 6}
    for start, end in trip.paths():
        ground.annotate("", end, start, arrowprops=arrow)
    times, levels = trip.arrivals, trip.battery_left
    battery.plot(times, levels, color=colour, lw=2)
    name = f"trip {number}" + ", a hop" * (not trip.tasks)
    battery.text(times.mean(), levels.mean() + 8, name, color=colour)
    ground.text((-12, 45, 102)[number - 1], (20, 3, 20)[number - 1], name, c=colour, ha="center")
    if trip.recharge_duration:
        stay = [times[-1], trip.departures[-1]]
        battery.plot(stay, [levels[-1], problem.battery], ":", color="grey")

for name in problem.tasks:
    ground.plot(*at[name], "o", color="black")
for name in problem.depots:
    ground.plot(*at[name], "s", color="black", markersize=10)
    ground.text(*at[name] + (3, -7), f"depot {name}", ha="center" if name == "east" else "left")
ground.annotate("task", at["a"], at["a"] - (14, 0), va="center")
ground.annotate("leg", (-24, 0), (-38, 0), va="center", arrowprops=POINTER)
ground.set(aspect="equal", xlim=(-42, 124), ylim=(-22, 26))
ground.axis("off")

battery.axhspan(0, reserve, color="#c62828", alpha=0.12)
battery.text(3, reserve / 2, "reserve", color="#c62828", va="center")
end, left = plan.makespan, plan.trips[-1].battery_left[-1]
battery.annotate("", (end, left), (end, reserve), arrowprops={"arrowstyle": "<->"})
battery.text(end - 4, (left + reserve) / 2, "margin", ha="right", va="center")
battery.annotate("recharge", (111, 77), (128, 45), arrowprops=POINTER)
battery.set(xlabel="time (s)", ylabel="battery (s)", xlim=(0, end + 8), ylim=(0, 135))
battery.spines[["top", "right"]].set_visible(False)
figure.savefig(PAGE.with_suffix(".png"), dpi=130)
