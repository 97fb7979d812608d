"""From real routers' link-state database to their configuration, and back.

The network has a LAN, parallel links, a broadcast link of two routers and an unnumbered
link. uspr sees nothing of it but what the routers print.
"""

import itertools
import json
import re
import subprocess
import sys
import time
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from router_lab import PATIENCE_SECONDS, RIGHT_SECONDS, Router, run

# By router and destination, the next hops: an interface and the router behind it.
Routes = dict[tuple[str, str], set[tuple[str, str]]]


@dataclass(frozen=True)
class Segment:
    costs: dict[str, int]
    megabits: int
    kind: str = "point-to-point"


NAMES = ["ash", "birch", "cedar", "elm", "fir", "oak"]
SEGMENTS = [
    Segment({"ash": 10, "birch": 12}, 1000),
    Segment({"ash": 20, "birch": 12}, 4000),
    Segment({"birch": 5, "cedar": 6, "elm": 8}, 2000, "broadcast"),
    Segment({"ash": 7, "fir": 30}, 2000),
    Segment({"cedar": 15, "fir": 16}, 2500, "broadcast"),
    Segment({"elm": 9, "oak": 4}, 4000),
    Segment({"fir": 25, "oak": 21}, 1000, "unnumbered"),
]
OSPF_TYPES = ["router", "network", "opaque-area"]


class Circle:
    """The routers, and uspr's runs on their dumps."""

    def __init__(self, uspr: Path, protocol: str, folder: Path, cleanup: ExitStack) -> None:
        self.uspr, self.protocol, self.folder = uspr, protocol, folder
        self.file = folder / "dump.txt"
        # Narrow metrics have no TE attributes.
        self.flags = ["--capacity", "2000"] if protocol == "isis-narrow" else []
        self.routers = {
            name: Router(index, folder, cleanup, name) for index, name in enumerate(NAMES)
        }
        self.owners = {str(r.address): name for name, r in self.routers.items()}
        switch = Router(len(NAMES), folder, cleanup)
        for index, segment in enumerate(SEGMENTS):
            self.connect(index, segment, switch)
        for name, router in self.routers.items():
            router.start("zebra")
            router.configure("no zebra nexthop kernel enable\n")
            (router.enable_ospf if protocol == "ospf" else router.enable_isis)()
            router.configure(self.settings(name))

    def connect(self, index: int, segment: Segment, switch: Router) -> None:
        switch.ip("link", "add", f"br{index}", "up", "type", "bridge")
        for host, name in enumerate(segment.costs, 1):
            router, port = self.routers[name], f"{name}{index}"
            interface = f"eth{len(router.links)}"
            peer = ["peer", "name", port, "netns", switch.namespace]
            router.ip("link", "add", "name", interface, "up", "type", "veth", *peer)
            switch.ip("link", "set", port, "master", f"br{index}", "up")
            address = f"10.0.{index}.{host}"
            self.owners[address] = name
            unnumbered = segment.kind == "unnumbered"
            prefix = f"{router.address}/32" if unnumbered else f"{address}/24"
            router.ip("address", "add", prefix, "dev", interface)
            router.links[interface] = str(index)
            if segment.kind == "broadcast":
                router.broadcast.add(interface)

    def settings(self, name: str) -> str:
        router = self.routers[name]
        text = ""
        for interface, index in router.links.items():
            segment = SEGMENTS[int(index)]
            text += f"interface {interface}\n bandwidth {segment.megabits}\n"
            text += f" {self.metric(segment.costs[name])}\n"
            text += " link-params\n enable\n exit-link-params\nexit\n"
        te = f" mpls-te on\n mpls-te router-address {router.address}\nexit\n"
        return (
            text
            + {
                "ospf": f"router ospf\n capability opaque\n{te}",
                "isis-wide": f"router isis lab\n{te}",
                "isis-narrow": "router isis lab\n metric-style narrow\nexit\n",
            }[self.protocol]
        )

    def metric(self, value: int) -> str:
        return f"{'ip ospf cost' if self.protocol == 'ospf' else 'isis metric'} {value}"

    def node(self, name: str) -> str:
        """What the dump calls a router. OSPF has no hostnames."""
        return str(self.routers[name].address) if self.protocol == "ospf" else name

    def dump(self, suffix: str = "", names: bool = True) -> None:
        commands = [f"show ip ospf database {kind}{suffix}" for kind in OSPF_TYPES]
        if self.protocol != "ospf":
            commands = ["show isis database detail", "show isis hostname"]
        first = self.routers[NAMES[0]]
        text = "".join(f"ash# {line}\n{first.vtysh('-c', line)}" for line in commands)
        if names:
            text += "".join(router.ip("address") for router in self.routers.values())
        self.file.write_text(text)

    def call(self, command: str, *flags: str | Path) -> str:
        return run(self.uspr, command, self.file, *self.flags, *flags)

    def refusal(self, command: str, *flags: str | Path) -> str:
        line = [self.uspr, command, self.file, *self.flags, *flags]
        done = subprocess.run(line, capture_output=True, text=True, check=False)
        return done.stderr if done.returncode == 2 else ""

    def demands(self, volumes: dict[tuple[str, str], int]) -> list[str | Path]:
        file = self.folder / "demands.csv"
        rows = [f"{self.node(s)},{self.node(t)},{v}\n" for (s, t), v in volumes.items()]
        file.write_text("".join(["from,to,volume\n", *rows]))
        return ["--demands", file]

    def interfaces(self) -> dict[tuple[str, str], str]:
        """By link and the node that it leaves, as uspr read them."""
        text = self.call("convert")
        ends = {
            link: nodes
            for link, *nodes in re.findall(r"^  (\S+) \( (\S+) (\S+) \)", text, re.MULTILINE)
        }
        section = text.split("LINK_INTERFACES (\n")[1].split("\n)")[0]
        return {
            (link, node): name
            for link, *names in map(str.split, section.splitlines())
            for node, name in zip(ends[link], names, strict=False)
        }

    def predicted(self, names: list[str]) -> Routes:
        """From the arcs that `verify` loads with the traffic to one destination."""
        named = {self.node(name): name for name in NAMES}
        interfaces, routes = self.interfaces(), {}
        for target in names:
            sources = [name for name in names if name != target]
            demands = self.demands({(source, target): 60 for source in sources})
            report = self.call("verify", *demands, "--ties", "split", "--json")
            arcs = [arc for arc in json.loads(report)["loads"] if arc["load"] > 0]
            for source in sources:
                routes[source, target] = {
                    (interfaces[arc["link"], arc["from"]], named[router])
                    for arc in arcs
                    if arc["from"] == self.node(source)
                    for router in (
                        [arc["to"]]
                        if arc["to"] in named
                        else [out["to"] for out in arcs if out["from"] == arc["to"]]
                    )
                }
        return routes

    def kernels(self, names: list[str]) -> Routes:
        loopbacks = {str(self.routers[name].address): name for name in names}
        return {
            (name, loopbacks[route["dst"]]): {
                (hop["dev"], self.owners[hop["gateway"]]) for hop in route.get("nexthops", [route])
            }
            for name in names
            for route in json.loads(self.routers[name].ip("-json", "route", "show"))
            if route["dst"] in loopbacks
        }

    def agree(self, what: str, names: list[str] = NAMES, mark: str = "") -> Routes:
        """Waits for a dump that has `mark`, and from which uspr predicts the kernels."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            before = self.kernels(names)
            time.sleep(RIGHT_SECONDS)
            self.dump()
            pairs = dict.fromkeys(itertools.permutations(names, 2), 1)
            fault = self.refusal("info", *self.demands(pairs))
            if not fault and mark not in self.call("info", "--json"):
                fault = f"the dump does not show `{mark}`"
            if not fault and set(before) != set(pairs):
                fault = "some routes are missing"
            if not fault:
                expected, found = self.predicted(names), self.kernels(names)
                if expected == found == before:
                    return found
                fault = "\n".join(
                    f"{pair}: predicted {hops}, found {found.get(pair)}"
                    for pair, hops in expected.items()
                    if hops != found.get(pair)
                )
            if time.monotonic() > deadline:
                sys.exit(f"the routers disagree {what}:\n{fault}")


def weights_of(arcs: list[Any]) -> dict[tuple[str, str], int]:
    return {(arc["link"], arc["from"]): arc["weight"] for arc in arcs}


def read_today(circle: Circle) -> Routes:
    whole = "point-to-point links: 5; LANs: 2, with 5 ports"
    today = circle.agree("with the first dump", mark=whole)
    ties = sum(len(hops) > 1 for hops in today.values())
    print(f"dump: verify predicts all {len(today)} routes, {ties} with several next hops")
    if circle.protocol == "ospf":
        from_text = circle.call("convert")
        circle.dump(" json")
        if circle.call("convert") != from_text:
            sys.exit("the JSON and the text give different networks")
        print("  the JSON gives the same network")
    circle.dump(names=False)
    refusal = circle.refusal("config", "--vendor", "frr")
    if "no name is known for 15 of the interfaces" not in refusal:
        sys.exit("control: config did not ask for the names of the interfaces")
    print("  control: without `ip address`, config says which 15 names it lacks")
    return today


def deploy(circle: Circle, today: Routes) -> None:
    circle.dump()
    pairs = itertools.permutations(NAMES, 2)
    volumes = {pair: 40 + 37 * index % 200 for index, pair in enumerate(pairs)}
    file, demands = circle.folder / "weights.csv", circle.demands(volumes)
    flags = ("--json", "--time-limit", "20", "--weights-out", str(file))
    solved = json.loads(circle.call("solve", *demands, *flags))
    for name, router in circle.routers.items():
        target = ["--vendor", "frr", "--router", circle.node(name)]
        router.configure(circle.call("config", *demands, "--weights", file, *target))
    named, interfaces = {circle.node(name): name for name in NAMES}, circle.interfaces()
    planned: Routes = {}
    for path in solved["paths"]:
        routers = [named[node] for node in path["nodes"] if node in named]
        interface = interfaces[path["links"][0], path["nodes"][0]]
        planned[routers[0], routers[-1]] = {(interface, routers[1])}
    if planned == today:
        sys.exit("the solved routing is today's, so this check shows nothing")
    deadline = time.monotonic() + PATIENCE_SECONDS
    while circle.agree("with the second dump") != planned:
        if time.monotonic() > deadline:
            sys.exit("the routers do not take the solved paths")
    # It fails unless the dump's weights are valid, and so have no tie.
    audit = json.loads(circle.call("verify", *circle.demands(volumes), "--json"))
    if weights_of(audit["loads"]) != weights_of(solved["weights"]):
        sys.exit("the second dump does not have the solved weights")
    if audit["congestion_exact"] != solved["congestion_exact"]:
        sys.exit(f"the second dump has the congestion {audit['congestion_exact']}")
    moved = sum(planned[pair] != today[pair] for pair in today)
    print(
        f"circle: the second dump has the solved weights and congestion ({solved['status']}, "
        f"{solved['congestion_exact']}), and the kernels the solved paths; {moved} routes moved"
    )


def avoid(circle: Circle) -> None:
    """Drains a port on the LAN, and then sets the overload bit."""
    before = circle.kernels(NAMES)
    if circle.protocol != "isis-narrow":
        drained = circle.metric(65535 if circle.protocol == "ospf" else 16777215)
        circle.routers["elm"].configure(f"interface eth0\n {drained}\nexit\n")
        if circle.agree("with a drained port", mark="are drained") == before:
            sys.exit("the drained port carried nothing, so this check shows nothing")
        print("drain: verify predicts all routes with a drained port on the LAN")
    if circle.protocol != "ospf":
        others = [name for name in NAMES if name != "birch"]
        before = circle.kernels(others)
        circle.routers["birch"].configure("router isis lab\n set-overload-bit\nexit\n")
        if circle.agree("with the overload bit", others, "overload bit") == before:
            sys.exit("the router carried no transit, so this check shows nothing")
        print("overload: verify predicts all routes between the other routers")


def close_circle(uspr: Path, protocol: str, folder: Path, cleanup: ExitStack) -> None:
    circle = Circle(uspr, protocol, folder, cleanup)
    print(f"{len(NAMES)} routers with {protocol}, a LAN and parallel links")
    deploy(circle, read_today(circle))
    avoid(circle)
