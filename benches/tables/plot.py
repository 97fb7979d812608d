"""SVG pictures over time: of the incumbent and the bound, and of the networks closed."""

import itertools
import math
from fractions import Fraction
from html import escape

from harness import Bench
from layout import congestion, figure
from rows import Measured, Rows, Table
from runs import Run

WIDTH, HEIGHT = 640, 300
LEFT, RIGHT, TOP, BOTTOM = 56, 616, 56, 256
SERIES = {"congestion": "best weights found", "lower_bound": "proved lower bound"}
COLOURS = ("#c2410c", "#1d4ed8", "#57534e")
EARLIEST = 1e-3

Points = list[tuple[float, float]]


def series(run: Run, key: str) -> Points:
    values = ((point["seconds"], Fraction(point[key] or 0)) for point in run.history)
    return [(max(EARLIEST, time), float(value)) for time, value in values if value]


def value_ticks(low: float, high: float) -> list[float]:
    """Up to about six round numbers that enclose the range."""
    power = 10.0 ** math.floor(math.log10((high - low) / 5))
    step = next(power * m for m in (1, 2, 5, 10, 20) if (high - low) / (power * m) <= 5)
    return [step * i for i in range(math.floor(low / step), math.ceil(high / step) + 1)]


def text(x: float, y: float, words: str, anchor: str, colour: str = "#444") -> str:
    place = f'x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"'
    return f'<text {place} fill="{colour}">{escape(words)}</text>'


def draw(title: str, lines: dict[str, Points], ticks: list[float], end: float) -> str:
    """Step lines, by their labels, on a logarithmic time axis."""
    points = list(itertools.chain(*lines.values()))
    first = math.floor(math.log10(min(time for time, _ in points)))
    last = max(first + 1, math.log10(max(end, EARLIEST)))

    def x(time: float) -> float:
        return LEFT + (RIGHT - LEFT) * (math.log10(time) - first) / (last - first)

    def y(value: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * (value - ticks[0]) / (ticks[-1] - ticks[0])

    box = f'x="{LEFT}" y="{TOP}" width="{RIGHT - LEFT}" height="{BOTTOM - TOP}"'
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}"',
        f' viewBox="0 0 {WIDTH} {HEIGHT}" font-family="sans-serif" font-size="12">',
        f"<title>{escape(title)}</title>",
        f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>',
        f'<clipPath id="plot"><rect {box}/></clipPath>',
        text(LEFT, 24, title, "start", "#111"),
        text((LEFT + RIGHT) / 2, HEIGHT - 8, "seconds", "middle"),
    ]
    for value in ticks:
        parts.append(f'<path d="M{LEFT} {y(value):.1f}H{RIGHT}" stroke="#e5e5e5"/>')
        parts.append(text(LEFT - 8, y(value) + 4, f"{value:g}", "end"))
    for time in (10.0**power for power in range(first, math.floor(last) + 1)):
        parts.append(f'<path d="M{x(time):.1f} {TOP}V{BOTTOM}" stroke="#e5e5e5"/>')
        parts.append(text(x(time), BOTTOM + 16, f"{time:g}", "middle"))
    for offset, ((label, line), colour) in enumerate(zip(lines.items(), COLOURS, strict=False)):
        steps = "".join(f"H{x(time):.1f}V{y(value):.1f}" for time, value in line[1:])
        path = f"M{x(line[0][0]):.1f} {y(line[0][1]):.1f}{steps}H{x(max(end, EARLIEST)):.1f}"
        style = f'fill="none" stroke="{colour}" stroke-width="2" clip-path="url(#plot)"'
        parts.append(f'<path d="{path}" {style}/>')
        parts.append(text(RIGHT, 16 + 15 * offset, label, "end", colour))
    return "\n".join([*parts, "</svg>", ""])


def closed_against_time(times: dict[str, list[float]]) -> str:
    """For each label, how many of its runs have finished by each time."""
    times = {label: sorted(seconds) for label, seconds in times.items() if seconds}
    start = 10.0 ** math.floor(math.log10(min(seconds[0] for seconds in times.values())))
    end = 10.0 ** math.ceil(math.log10(max(seconds[-1] for seconds in times.values())))
    lines: dict[str, Points] = {
        label: [(time, count) for count, time in enumerate([start, *seconds])]
        for label, seconds in times.items()
    }
    ticks = value_ticks(0, max(5, *map(len, times.values())) + 0.5)
    return draw("Networks proved optimal within a time", lines, ticks, end)


def measure(bench: Bench, names: list[str]) -> Measured:
    for name in names:
        run = bench.solve(bench.network(name))
        lines = {label: series(run, key) for key, label in SERIES.items()}
        end = run.statistics.get("seconds", run.seconds)
        if all(lines.values()):
            # Values far from the final ones are cut off.
            values = [value for line in lines.values() for _, value in line]
            finals = [line[-1][1] for line in lines.values()]
            low, high = max(min(values), 0.8 * min(finals)), min(max(values), 1.25 * max(finals))
            title = f"{name}: congestion {congestion(run.congestion)}, {run.status} "
            title += f"after {figure(end, 2)} s"
            picture = draw(title, lines, value_ticks(0.99 * low, 1.01 * high), end)
            (bench.docs / f"{name}.svg").write_text(picture)
        cells = {"status": run.status, "congestion": congestion(run.congestion)}
        yield {"instance": name, **cells, "time (s)": figure(end, 2)}


def summarise(rows: Rows) -> str:
    caption = "The best weights and the proved bound on"
    return "\n\n".join(f"![{caption} {name}]({name}.svg)" for name in rows.column("instance"))


PLOT = Table("plot", lambda bench: bench.named(["janos-us"]), measure, summarise)
