"""An SVG picture of the incumbent and the bound over time."""

import itertools
import math
from fractions import Fraction
from html import escape

from harness import Bench
from layout import congestion, figure, paragraph
from runs import Run

WIDTH, HEIGHT = 640, 300
LEFT, RIGHT, TOP, BOTTOM = 56, 616, 44, 256
SERIES = (
    ("congestion", "best weights found", "#c2410c"),
    ("lower_bound", "proved lower bound", "#1d4ed8"),
)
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


def draw(title: str, lines: list[Points], end: float) -> str:
    """Step lines on a logarithmic time axis. Values far from the final ones are cut off."""
    points = list(itertools.chain(*lines))
    finals = [line[-1][1] for line in lines]
    low = max(min(value for _, value in points), 0.8 * min(finals))
    high = min(max(value for _, value in points), 1.25 * max(finals))
    ticks = value_ticks(0.99 * low, 1.01 * high)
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
    for line, (_, label, colour), offset in zip(lines, SERIES, (0, 1), strict=True):
        steps = "".join(f"H{x(time):.1f}V{y(value):.1f}" for time, value in line[1:])
        path = f"M{x(line[0][0]):.1f} {y(line[0][1]):.1f}{steps}H{x(max(end, EARLIEST)):.1f}"
        style = f'fill="none" stroke="{colour}" stroke-width="2" clip-path="url(#plot)"'
        parts.append(f'<path d="{path}" {style}/>')
        parts.append(text(RIGHT, 18 + 16 * offset, label, "end", colour))
    return "\n".join([*parts, "</svg>", ""])


def plot(bench: Bench) -> None:
    for name in [name for name in bench.only or ["nobel-germany"] if not name.isdigit()]:
        run = bench.solve(bench.network(name))
        lines = [series(run, key) for key, _, _ in SERIES]
        if not all(lines):
            paragraph(f"{name}: no answer to draw ({run.status}).")
            continue
        end = run.statistics["seconds"]
        title = f"{name}: congestion {congestion(run.congestion)}, {run.status} "
        title += f"after {figure(end, 2)} s"
        (bench.out / f"{name}.svg").write_text(draw(title, lines, end))
        paragraph(f"![{title}]({name}.svg)")
