#!/usr/bin/env python3
"""Drive the HTML reports in headless Chromium.

Each case writes a report with uspr, appends browser_checks.js and what the JSON report
of the same run says, and reads the result from the page. It needs `chromium` on the PATH
or in $CHROMIUM, and nothing else.
"""

import argparse
import csv
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import urllib.parse
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
BACKBONE = ROOT / "instances/backbone.txt"
MARKUP_NAMES = [
    "</script><script>window.injected=1</script>",
    "<img src=x onerror=window.injected=1>",
    "<!--<script>",
    "東京 &amp; 'Köln'",
]
CHROMIUM_FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--hide-scrollbars",
]


def write_csv(file: Path, header: str, rows: list[list[Any]]) -> Path:
    with file.open("w", newline="", encoding="utf-8") as stream:
        csv.writer(stream).writerows([header.split(","), *rows])
    return file


def ring_with_markup_names(folder: Path) -> list[str | Path]:
    """Equal weights on a ring of four, so that opposite nodes tie."""
    names = MARKUP_NAMES
    links = [[f"<b>{i}", names[i - 1], names[i], 10, 1] for i in range(4)]
    demands = [[f"<i>{i}", names[0], names[i], i] for i in range(1, 4)]
    return [
        write_csv(folder / "ring.csv", "id,from,to,capacity,weight", links),
        "--demands",
        write_csv(folder / "ring-demands.csv", "id,from,to,volume", demands),
    ]


def large_network(folder: Path) -> list[str | Path]:
    """A grid of 315 nodes without coordinates, with a demand for every ordered pair."""
    width, count = 21, 315
    ends = [(v, v + 1) for v in range(count) if (v + 1) % width]
    ends += [(v, v + width) for v in range(count - width)]
    links = [[f"n{u}", f"n{v}", 20000, 1000 + (u * v * 7919) % 9973] for u, v in ends]
    pairs = [(u, v) for u in range(count) for v in range(count) if u != v]
    demands = [[f"n{u}", f"n{v}", 1 + (u + v) % 7] for u, v in pairs]
    return [
        write_csv(folder / "grid.csv", "from,to,capacity,weight", links),
        "--demands",
        write_csv(folder / "grid-demands.csv", "from,to,volume", demands),
    ]


def many_failures(folder: Path) -> list[str | Path]:
    """A ring of 60 nodes with chords, and 1,000 groups of two links that fail together."""
    count = 60
    ends = [(v, (v + step) % count) for step in (1, 7) for v in range(count)]
    links = [[f"L{i}", f"n{u}", f"n{v}", 40, 1] for i, (u, v) in enumerate(ends)]
    demands = [[f"n{u}", f"n{(u * u + 1) % count}", 1 + u % 9] for u in range(count)]
    demands += [[f"n{u}", f"n{(u + 23) % count}", 5] for u in range(count)]
    groups = [
        [f"g{g}", f"L{link % len(ends)}"]
        for g in range(1000)
        for link in (g, g + 1 + g // len(ends))
    ]
    return [
        write_csv(folder / "chords.csv", "id,from,to,capacity,weight", links),
        "--demands",
        write_csv(folder / "chords-demands.csv", "from,to,volume", demands),
        "--survive",
        write_csv(folder / "groups.csv", "group,link", groups),
        "--ties=split",
    ]


class Session:
    """A scratch folder, the binary and the browser."""

    def __init__(self, uspr: Path, folder: Path, screenshots: Path | None) -> None:
        self.uspr, self.folder, self.screenshots = uspr, folder, screenshots
        self.chromium = os.environ.get("CHROMIUM") or shutil.which("chromium") or ""
        if not self.chromium:
            sys.exit("chromium is not on the PATH")

    def report(self, *arguments: str | Path) -> Any:
        command = [self.uspr, *arguments, "--json"]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode not in (0, 1):
            sys.exit(done.stderr)
        return json.loads(done.stdout)

    def browse(self, page: Path, *flags: str) -> str:
        command = [self.chromium, *CHROMIUM_FLAGS, *flags, page.as_uri()]
        command.append(f"--user-data-dir={self.folder / 'profile'}")
        if os.geteuid() == 0:
            command.append("--no-sandbox")
        return subprocess.run(
            command, capture_output=True, encoding="utf-8", check=True, timeout=600
        ).stdout

    def passes(self, case: str, *arguments: str | Path) -> bool:
        page = self.folder / f"{case}.html"
        given: dict[str, Any] = {"case": case, "names": MARKUP_NAMES}
        given["report"] = self.report(*arguments, "--html", page)
        given["bytes"] = page.stat().st_size
        data = json.dumps(given).replace("<", "\\u003c")
        checks = (ROOT / "scripts/browser_checks.js").read_text(encoding="utf-8")
        with page.open("a", encoding="utf-8") as stream:
            stream.write(f"<script>{{ const given = {data};\n{checks} }}</script>")
        size = "--window-size=1360,1180"
        found = re.search('data-result="([^"]*)"', self.browse(page, size, "--dump-dom"))
        result = urllib.parse.unquote(found[1]) if found else "the checks did not run"
        print(f"{case}: {result}")
        if self.screenshots:
            self.browse(page, size, f"--screenshot={self.screenshots / case}.png")
        return result == "ok"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--uspr", type=Path, default=ROOT / "target/release/uspr")
    parser.add_argument("--screenshots", type=Path, help="a folder to save them in")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="uspr-") as name:
        folder = Path(name)
        session = Session(arguments.uspr.resolve(), folder, arguments.screenshots)
        solved = folder / "solved.csv"
        arcs = session.report("solve", BACKBONE, "--weights-out", solved)["weights"]
        rows = [[arc["link"], arc["from"], arc["to"], 10] for arc in arcs]
        current = write_csv(folder / "current.csv", "link,from,to,weight", rows)
        change: list[str | Path] = [BACKBONE, "--current", current, "--weights", solved]
        tables = BACKBONE.with_name("backbone-links.csv")
        matrix = BACKBONE.with_name("backbone-matrix.csv")
        few = [f"--demands={matrix}", "--ties=split", "--max-changes=2"]
        results = [
            session.passes("changes", "solve", tables, *few, "--time-limit=5"),
            session.passes("rollout", "rollout", *change),
            session.passes("survive", "verify", *change, "--survive=links", "--survive=nodes"),
            session.passes("failures", "verify", *change, "--failures"),
            session.passes("groups", "verify", *many_failures(folder)),
            session.passes("solved", "solve", BACKBONE, "--current", current),
            session.passes("infeasible", "solve", BACKBONE, "--max-delay", "0.001"),
            session.passes("names", "verify", *ring_with_markup_names(folder)),
            session.passes("large", "verify", *large_network(folder)),
        ]
    sys.exit(0 if all(results) else 1)


if __name__ == "__main__":
    main()
