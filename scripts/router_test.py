#!/usr/bin/env python3
"""Check that real routers do what uspr reports.

Builds a network as Linux network namespaces, one for each router, with FRRouting in
each. It loads uspr's configuration, waits for the protocol to settle, and compares the
kernels' routing tables with the reported next hops and congestion. Each check has a
control, a wrong network that the same comparison must reject. The check `dumps` has a
network of its own, which uspr reads from the routers. The script needs root, and
installs Debian's frr if that is missing.
"""

import argparse
import itertools
import json
import os
import signal
import sys
import tempfile
from collections import defaultdict
from contextlib import ExitStack
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

from router_dumps import close_circle
from router_lab import Lab, Tables, install, run
from router_predictions import Hops, Network, Prediction, Weights, weights_of

ROOT = Path(__file__).resolve().parent.parent
# Fresh daemons can take half a minute to announce their first routes.
START_SECONDS = 60
DRAINED = 60_000


@dataclass
class Test:
    network: Network
    lab: Lab
    started: bool = False

    def load(self, weights: Weights, *flags: str) -> None:
        """Gives each router its output of `uspr config`."""
        network = self.network
        # Without `--all`, the weights that equal today's would be left out.
        options = ["--weights", str(network.write("load", weights)), "--all", *flags]
        for name, router in self.lab.routers.items():
            target = ["--vendor", "frr", "--router", name]
            router.configure(network.call("config", *options, *target))
        if not self.started:
            self.lab.settled_tables(incomplete, START_SECONDS)
        self.started = True

    def expect(self, what: str, expected: Prediction) -> Tables:
        faults = partial(self.network.faults, expected)
        tables = self.lab.settled_tables(faults)
        if found := faults(tables):
            sys.exit("\n".join([f"the routers disagree {what}:", *found]))
        return tables

    def control(self, what: str, expected: Prediction) -> None:
        faults = partial(self.network.faults, expected)
        found = faults(self.lab.settled_tables(faults))
        if not found:
            sys.exit(f"control: {what} passed too, so this check shows nothing")
        print(f"  control: {what} is rejected: {found[0]} (1 of {len(found)})")


def incomplete(tables: Tables) -> list[str]:
    return [name for name, table in tables.items() if len(table) < len(tables) - 1]


def reported_paths(report: Any) -> Prediction:
    hops: Hops = defaultdict(set)
    for path in report["paths"]:
        for router, link in zip(path["nodes"], path["links"], strict=False):
            hops[router, path["nodes"][-1]].add(link)
    return Prediction(dict(hops), Fraction(report["intact_congestion_exact"]))


def require_unique(what: str, expected: Prediction) -> None:
    for (router, target), links in expected.hops.items():
        if len(links) > 1:
            sys.exit(f"{what}, uspr has {router} split its traffic to {target}")


def paths(test: Test) -> None:
    report = test.network.solve()
    weights, expected = weights_of(report["weights"]), reported_paths(report)
    require_unique("in the intact network", expected)
    test.load(weights)
    test.expect("with the reported paths", expected)
    print(f"paths: all {len(report['paths'])} demands take only the reported path")
    wrong = replace(expected, congestion=expected.congestion + Fraction(1, 10**9))
    test.control("a congestion that is off by a billionth", wrong)
    test.load(dict.fromkeys(weights, 1), "--force")
    test.control("a network with equal weights", expected)


def failures(test: Test) -> None:
    report = test.network.solve("--survive", "links")
    weights, intact = weights_of(report["weights"]), reported_paths(report)
    states = {state["failure"]["name"]: state for state in report["states"]}
    if missing := set(test.network.capacity) - set(states):
        sys.exit(f"the report lacks the failure of {', '.join(sorted(missing))}")
    test.load(weights, "--survive", "links")
    test.expect("before any failure", intact)
    predicted = {}
    for link, state in states.items():
        predicted[link] = test.network.predict(weights, state, down=link)
        require_unique(f"without {link}", predicted[link])
        test.lab.set_link(link, "down")
        test.expect(f"without {link}", predicted[link])
        test.lab.set_link(link, "up")
    test.expect("after the last repair", intact)
    rerouting = [link for link in states if predicted[link].hops != intact.hops]
    print(
        f"failures: each of {len(states)} links went down, and the demands took only the "
        f"predicted paths, at the reported congestion ({report['congestion_exact']} at "
        f"worst); {len(rerouting)} of the failures moved traffic"
    )
    link = rerouting[0]
    other = next(other for other in states if predicted[other] != predicted[link])
    test.lab.set_link(other, "down")
    test.control(f"taking down {other} in place of {link}", predicted[link])
    test.lab.set_link(other, "up")


def split(test: Test) -> None:
    report = test.network.solve("--ties", "split")
    weights, hops = weights_of(report["weights"]), test.network.shared_hops()
    splits = {
        (entry["router"], entry["destination"]): {h["link"] for h in entry["next_hops"]}
        for entry in report["splits"]
    }
    if splits != {key: links for key, links in hops.items() if len(links) > 1}:
        sys.exit("the report's `splits` and the paths file differ")
    if not splits:
        sys.exit("the best weights split no traffic, so this check shows nothing")
    expected = Prediction(hops, Fraction(report["congestion_exact"]))
    test.load(weights, "--ties", "split")
    test.expect("with the reported next hops", expected)
    print(
        f"split: all {len(hops)} sets of next hops are as reported, {len(splits)} of them "
        f"with several, and the congestion is {expected.congestion}"
    )
    (router, _), links = next(iter(splits.items()))
    arc = (min(links), router)
    test.load({**weights, arc: weights[arc] + 1}, "--force")
    test.control(f"adding 1 to {arc[0]} at {router}", expected)


def plan_rollout(network: Network, folder: Path) -> tuple[Weights, Any]:
    """To the best weights, with an arc drained as well, so that a jump could loop."""
    current = ("--current", network.write("today", network.today()))
    best = weights_of(network.solve(*current)["weights"])
    flags = ("--json", "--force", "--time-limit", "10", "--vendor", "frr")
    for arc in best:
        new = {**best, arc: DRAINED}
        files = (*current, "--weights", network.write("new", new), "--out-dir", folder)
        plan = json.loads(network.call("rollout", *files, *flags))
        if any(step["intermediate"] for step in plan["steps"]):
            break
    return new, plan


def rollout(test: Test) -> None:
    network, folder = test.network, test.network.folder / "steps"
    today = network.today()
    new, plan = plan_rollout(network, folder)
    steps, weights = plan["steps"], dict(today)
    stages = [network.predict(today, plan["start"])]
    for step in steps:
        weights[step["link"], step["from"]] = step["weight"]
        stages.append(network.predict(weights, step))
    moving = [k for k in range(len(steps)) if stages[k].hops != stages[k + 1].hops]
    if weights != new or not moving:
        sys.exit("the steps do not reach the new weights, or move no traffic")

    def apply(step: Any, file: Path) -> None:
        test.lab.routers[step["from"]].configure(file.read_text())

    forward, back = (sorted((folder / way).iterdir()) for way in ("forward", "back"))
    test.load(today, "--force")
    seen = [test.expect("with today's weights", stages[0])]
    order = zip(steps + steps[::-1], forward + back, stages[1:] + stages[-2::-1], strict=True)
    for step, file, expected in order:
        apply(step, file)
        seen.append(test.expect(f"after {file.name}", expected))
        if loop := network.loop(seen[-2], seen[-1]):
            sys.exit(f"{file.name} can loop: {loop}")
    print(
        f"rollout: after each of {len(steps)} steps and of as many back, the next hops and "
        f"the congestion are as predicted, and no loop was possible; {len(moving)} steps "
        f"moved traffic, and {sum(step['intermediate'] for step in steps)} were intermediate"
    )
    left_out = moving[0]
    for step, file in zip(steps[:left_out], forward, strict=False):
        apply(step, file)
    test.control(f"leaving out step {left_out + 1}", stages[left_out + 1])
    for first, last in itertools.combinations(range(len(steps) + 1), 2):
        if loop := network.loop(seen[first], seen[last]):
            print(f"  control: steps {first + 1} to {last} at once could loop: {loop}")
            return
    print("  no control for loops: these steps could not loop even if taken at once")


CHECKS = {check.__name__: check for check in (paths, failures, split, rollout)}
NAMES = [*CHECKS, "dumps"]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("checks", nargs="*", metavar="CHECK", help=f"{', '.join(NAMES)}; default: all")
    add("--network", type=Path, default=ROOT / "instances/backbone.txt")
    add("--demands", type=Path, help="one traffic matrix, if the network has none")
    add("--uspr", type=Path, default=ROOT / "target/release/uspr")
    add("--protocol", choices=["ospf", "isis-wide", "isis-narrow"], default="ospf")
    arguments = parser.parse_args()
    for name in set(arguments.checks) - set(NAMES):
        parser.error(f"no check is called {name}; choose from {', '.join(NAMES)}")
    if arguments.protocol == "isis-narrow" and arguments.checks != ["dumps"]:
        parser.error("only the check `dumps` runs with isis-narrow")
    if os.geteuid() != 0:
        sys.exit("network namespaces need root")
    if not arguments.uspr.is_file():
        sys.exit(f"{arguments.uspr} is missing: run `cargo build --release` first")
    return arguments


def scratch(cleanup: ExitStack) -> Path:
    folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory("", "uspr-")))
    folder.chmod(0o755)
    return folder


def main() -> None:
    arguments = parse_arguments()
    uspr, protocol = arguments.uspr.resolve(), arguments.protocol
    demands = ["--demands", arguments.demands] if arguments.demands else []
    text = run(uspr, "convert", arguments.network, *demands)
    install()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit("terminated"))
    names = arguments.checks or NAMES
    if checks := [CHECKS[name] for name in names if name in CHECKS]:
        with ExitStack() as cleanup:
            folder = scratch(cleanup)
            network = Network(uspr, text, protocol, folder)
            lab = Lab(network.solve()["weights"], protocol, folder, cleanup)
            print(f"{len(lab.routers)} routers with {protocol}")
            test = Test(network, lab)
            for check in checks:
                check(test)
    if "dumps" in names:
        with ExitStack() as cleanup:
            close_circle(uspr, protocol, scratch(cleanup), cleanup)


if __name__ == "__main__":
    main()
