"""What uspr predicts for a network, and how routing tables differ from that.

No shortest path is computed here. Next hops come from uspr or from the kernels.
"""

import csv
import json
import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Any

from router_lab import Tables, run

# By link and the router that it leaves.
Weights = dict[tuple[str, str], int]
# By router and destination, the links of the next hops.
Hops = dict[tuple[str, str], set[str]]


@dataclass(frozen=True)
class Prediction:
    hops: Hops
    congestion: Fraction
    cut_off: frozenset[str] = frozenset()


def weights_of(arcs: Iterable[Any]) -> Weights:
    return {(arc["link"], arc["from"]): arc["weight"] for arc in arcs}


class Network:
    """A network with one traffic matrix, in the native format, and uspr's runs on it."""

    def __init__(self, uspr: Path, text: str, protocol: str, folder: Path) -> None:
        self.uspr, self.protocol, self.folder = uspr, protocol, folder
        self.file = folder / "network.txt"
        self.file.write_text(text)
        self.header = text.splitlines()[0]
        sections = re.findall(r"^(\w+) \(\n(.*?)^\)", text, re.MULTILINE | re.DOTALL)
        self.sections = {name: body.splitlines() for name, body in sections}
        self.demands = {
            name: (source, target, Fraction(volume))
            for name, _, source, target, _, _, volume, *_ in self.words("DEMANDS")
        }
        self.far_end: dict[tuple[str, str], str] = {}
        self.capacity: dict[str, Fraction] = {}
        for link, _, one, other, _, capacity, *_ in self.words("LINKS"):
            self.far_end[link, one], self.far_end[link, other] = other, one
            self.capacity[link] = Fraction(capacity)

    def words(self, section: str) -> list[list[str]]:
        return [line.split() for line in self.sections.get(section, [])]

    def call(self, command: str, *flags: str | Path, file: Path | None = None) -> str:
        problem: list[str | Path] = [file or self.file, "--protocol", self.protocol]
        return run(self.uspr, command, *problem, *flags)

    def solve(self, *flags: str | Path, file: Path | None = None) -> Any:
        options: list[str | Path] = ["--json", "--paths-out", self.folder / "paths.csv"]
        options += ["--time-limit", "10", *flags]
        return json.loads(self.call("solve", *options, file=file))

    def shared_hops(self) -> Hops:
        """From the paths file of the last `solve --ties split`."""
        hops: Hops = defaultdict(set)
        with (self.folder / "paths.csv").open(newline="") as stream:
            for row in csv.DictReader(stream):
                hops[row["from"], self.demands[row["demand"]][1]].add(row["link"])
        return dict(hops)

    def write(self, name: str, weights: Weights) -> Path:
        file = self.folder / f"{name}.csv"
        with file.open("w", newline="") as stream:
            writer = csv.writer(stream)
            writer.writerow(["link", "from", "to", "weight"])
            writer.writerows([*arc, self.far_end[arc], w] for arc, w in weights.items())
        return file

    def today(self) -> Weights:
        """The network's own weights, or else ones inverse to the capacities."""
        listed = {link: both for link, *both in self.words("LINK_WEIGHTS")}
        most = max(self.capacity.values())
        weights = {}
        for link, _, one, other, *_ in self.words("LINKS"):
            both = listed.get(link) or [str(round(10 * most / self.capacity[link]))]
            weights[link, one], weights[link, other] = int(both[0]), int(both[-1])
        return weights

    def predict(self, weights: Weights, state: Any, down: str = "") -> Prediction:
        """For a failure or a step, of which a report has the congestion but no paths.

        They come from a `solve` that may change no weight, on the network without the
        link that is down, the demands that this cuts off, and all bounds.
        """
        cut_off = frozenset(entry["demand"] for entry in state.get("cut_off", []))
        gone = {"LINKS": {down}, "DEMANDS": set(cut_off)}
        lines = [self.header]
        for name in ("META", "NODES", "LINKS", "DEMANDS"):
            kept = self.sections[name]
            kept = [line for line in kept if line.split()[0] not in gone.get(name, ())]
            lines += [f"{name} (", *kept, ")"]
        file = self.folder / "state.txt"
        file.write_text("\n".join([*lines, ""]))
        left = {arc: weight for arc, weight in weights.items() if arc[0] != down}
        flags = ["--ties", "split", "--max-changes", "0", "--ignore-hop-limits"]
        flags += ["--current", str(self.write("state", left)), "--time-limit", "2"]
        flags += ["--paths-out", str(self.folder / "paths.csv")]
        self.call("solve", *flags, file=file)
        congestion = Fraction(state["congestion_exact"])
        return Prediction(self.shared_hops(), congestion, cut_off)

    def faults(self, expected: Prediction, tables: Tables) -> list[str]:
        """Next hops that differ, or else a congestion that does."""
        faults = []
        for (router, target), links in expected.hops.items():
            found = tables[router].get(target, [])
            if found != sorted(links):
                faults.append(
                    f"{router} reaches {target} over {' and '.join(found) or 'nothing'},"
                    f" not {' and '.join(sorted(links))}"
                )
        for name, (source, target, _) in self.demands.items():
            routed = target in tables[source]
            if name in expected.cut_off:
                faults += [f"{name} is not cut off"] if routed else []
            elif source != target and (source, target) not in expected.hops:
                faults.append(f"nothing is predicted for {name}")
        if not faults and (carried := self.congestion(tables)) != expected.congestion:
            faults.append(f"the congestion is {carried}, not {expected.congestion}")
        return faults

    def congestion(self, tables: Tables) -> Fraction:
        """Sends the demands through loop-free tables, in equal parts over next hops."""
        loads: dict[tuple[str, str], Fraction] = defaultdict(Fraction)

        def send(router: str, target: str, volume: Fraction) -> None:
            links = tables[router].get(target, [])
            for link in links:
                loads[link, router] += volume / len(links)
                send(self.far_end[link, router], target, volume / len(links))

        for demand in self.demands.values():
            send(*demand)
        return max(load / self.capacity[link] for (link, _), load in loads.items())

    def loop(self, before: Tables, after: Tables) -> str | None:
        """A cycle that a packet can take while only some routers have converged."""
        for target in before:
            graph = {
                router: [
                    self.far_end[link, router]
                    for tables in (before, after)
                    for link in tables[router].get(target, [])
                ]
                for router in before
            }
            try:
                TopologicalSorter(graph).prepare()
            except CycleError as error:
                return f"{', '.join(reversed(error.args[1]))} towards {target}"
        return None
