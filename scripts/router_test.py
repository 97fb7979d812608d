#!/usr/bin/env python3
"""Check that real routers take the paths that uspr reports.

Builds a network as Linux network namespaces, one for each router, with FRRouting in
each. It loads the output of `uspr config`, waits for the protocol to settle, and follows
each demand through the kernels' routing tables. Then it loads equal weights, which the
same comparison must reject. It needs root, and installs Debian's frr if that is missing.
"""

import argparse
import csv
import ipaddress
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
FRR = Path("/usr/lib/frr")
STATE = Path("/var/run/frr")
LOOPBACKS = ipaddress.IPv4Address("10.255.0.1")
LINKS = ipaddress.IPv4Address("10.0.0.0")
PATIENCE_SECONDS = 180
QUIET_SECONDS = 8

# For each router and each destination router, the links of its next hops.
Tables = dict[str, dict[str, list[str]]]


def run(*command: str | Path, stdin: str | None = None) -> str:
    done = subprocess.run(
        command, input=stdin, capture_output=True, text=True, check=False
    )
    if done.returncode != 0:
        words = " ".join(map(str, command))
        sys.exit(f"`{words}` failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def wait_for(what: str, condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            sys.exit(f"gave up waiting for {what}")
        time.sleep(0.3)


def stop(daemon: "subprocess.Popen[bytes]") -> None:
    daemon.terminate()
    try:
        daemon.wait(timeout=10)
    except subprocess.TimeoutExpired:
        daemon.kill()
        daemon.wait()


class Router:
    """A namespace and its daemons. `cleanup` removes both."""

    def __init__(self, index: int, folder: Path, cleanup: ExitStack) -> None:
        self.namespace = f"uspr-{os.getpid()}-{index}"
        self.index = index
        self.address = LOOPBACKS + index
        self.folder = folder / str(index)
        self.cleanup = cleanup
        self.links: dict[str, str] = {}
        self.folder.mkdir()
        shutil.chown(self.folder, "frr", "frr")
        (self.folder / "vtysh.conf").touch()
        run("ip", "netns", "add", self.namespace)
        cleanup.callback(run, "ip", "netns", "delete", self.namespace)
        self.ip("link", "set", "lo", "up")
        self.ip("address", "add", f"{self.address}/32", "dev", "lo")

    def ip(self, *arguments: str) -> str:
        return run("ip", "-n", self.namespace, *arguments)

    def start(self, daemon: str) -> None:
        command: list[str | Path] = ["ip", "netns", "exec", self.namespace]
        # The daemons keep state there, which belongs to the host's FRR if one runs.
        # The mount is private to this command.
        command += ["sh", "-c", f'mount --bind "$0" {STATE} && exec "$@"', self.folder]
        command += [FRR / daemon, "--config_file", "/dev/null", "--vty_port", "0"]
        command += ["--pid_file", self.folder / f"{daemon}.pid"]
        command += ["--socket", self.folder / "zserv.api", "--vty_socket", self.folder]
        with (self.folder / f"{daemon}.log").open("wb") as log:
            process = subprocess.Popen(command, stdout=log, stderr=log)
        self.cleanup.callback(stop, process)

        def listening() -> bool:
            if process.poll() is not None:
                sys.exit((self.folder / f"{daemon}.log").read_text())
            return (self.folder / f"{daemon}.vty").exists()

        wait_for(daemon, listening)

    def configure(self, text: str) -> None:
        file = self.folder / "load.conf"
        file.write_text(text)
        sockets = ["--vty_socket", str(self.folder), "--config_dir", str(self.folder)]
        run("ip", "netns", "exec", self.namespace, "vtysh", *sockets, "-f", file)

    def enable_ospf(self) -> None:
        self.start("ospfd")
        text = f"router ospf\n ospf router-id {self.address}\n"
        text += " network 10.0.0.0/8 area 0\n timers throttle spf 0 50 500\nexit\n"
        for interface in self.links:
            text += f"interface {interface}\n ip ospf network point-to-point\n"
            text += " ip ospf hello-interval 1\n ip ospf dead-interval 60\nexit\n"
        self.configure(text)

    def enable_isis(self) -> None:
        self.start("isisd")
        text = f"router isis lab\n net 49.0001.0000.0000.{self.index + 1:04}.00\n"
        text += " is-type level-2-only\n lsp-gen-interval 1\nexit\n"
        text += "interface lo\n ip router isis lab\n isis passive\nexit\n"
        for interface in self.links:
            text += f"interface {interface}\n ip router isis lab\n"
            text += " isis network point-to-point\nexit\n"
        self.configure(text)


class Lab:
    """The routers and links of a report."""

    def __init__(self, report: Any, folder: Path, cleanup: ExitStack) -> None:
        self.routers: dict[str, Router] = {}
        self.far_end: dict[tuple[str, str], str] = {}
        links: dict[str, list[Any]] = {}
        for arc in report["weights"]:
            links.setdefault(arc["link"], []).append(arc)
            self.far_end[arc["from"], arc["link"]] = arc["to"]
            if arc["from"] not in self.routers:
                self.routers[arc["from"]] = Router(len(self.routers), folder, cleanup)
        for index, (link, arcs) in enumerate(links.items()):
            if len(arcs) != 2:
                sys.exit(f"link {link} is one-way, and a veth pair is not")
            near, far = (self.routers[arc["from"]] for arc in arcs)
            names = [arc.get("interface", f"link{index + 1}") for arc in arcs]
            peer = ["peer", "name", names[1], "netns", far.namespace]
            near.ip("link", "add", "name", names[0], "type", "veth", *peer)
            for end, (router, name) in enumerate(zip((near, far), names, strict=True)):
                address = LINKS + 4 * index + end + 1
                router.ip("address", "add", f"{address}/30", "dev", name)
                router.ip("link", "set", "dev", name, "up")
                router.links[name] = link

    def tables(self) -> Tables:
        owners = {str(router.address): name for name, router in self.routers.items()}
        return {
            name: {
                owners[route["dst"]]: sorted(
                    router.links[hop["dev"]] for hop in route.get("nexthops", [route])
                )
                for route in json.loads(router.ip("-json", "route", "show"))
                if route["dst"] in owners
            }
            for name, router in self.routers.items()
        }

    def settled_tables(self) -> Tables:
        """The tables once they are complete and have stopped changing, right or wrong."""
        seen: Tables = {}
        since = time.monotonic()

        def quiet() -> bool:
            nonlocal seen, since
            now = self.tables()
            if now != seen or any(len(table) < len(now) - 1 for table in now.values()):
                seen, since = now, time.monotonic()
            return time.monotonic() - since >= QUIET_SECONDS

        wait_for("the routing tables to settle", quiet)
        return seen

    def faults(self, paths: list[Any]) -> list[str]:
        """For each demand that leaves its reported path, the first hop where it can."""
        tables = self.settled_tables()
        faults = []
        for path in paths:
            at, target = path["nodes"][0], path["nodes"][-1]
            for link in path["links"]:
                if tables[at][target] != [link]:
                    found = " or ".join(tables[at][target])
                    faults.append(f"{path['demand']}: {at} uses {found}, not {link}")
                    break
                at = self.far_end[at, link]
            else:
                if at != target:
                    faults.append(f"{path['demand']}: its links end at {at}")
        return faults


def write_equal_weights(report: Any, file: Path) -> None:
    with file.open("w", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(["link", "from", "to", "weight"])
        writer.writerows([a["link"], a["from"], a["to"], 1] for a in report["weights"])


def compare(uspr: Path, network: Path, protocol: str, cleanup: ExitStack) -> None:
    folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory(prefix="uspr-")))
    folder.chmod(0o755)
    solved, equal = folder / "solved.csv", folder / "equal.csv"
    problem = [str(network), "--protocol", protocol]
    report = json.loads(run(uspr, "solve", *problem, "--json", "--weights-out", solved))
    write_equal_weights(report, equal)
    lab = Lab(report, folder, cleanup)
    for router in lab.routers.values():
        router.start("zebra")
        (router.enable_ospf if protocol == "ospf" else router.enable_isis)()

    def faults_under(weights: Path, *flags: str) -> list[str]:
        for name, router in lab.routers.items():
            options = ["--vendor", "frr", "--router", name, *flags]
            router.configure(
                run(uspr, "config", *problem, "--weights", weights, *options)
            )
        return lab.faults(report["paths"])

    count = len(report["paths"])
    if faults := faults_under(solved):
        sys.exit("\n".join(["the routers disagree:", *faults]))
    print(
        f"{len(lab.routers)} routers: all {count} demands take only the reported path"
    )
    faults = faults_under(equal, "--current", str(solved), "--force")
    if not faults:
        sys.exit("control: equal weights passed too, so this run shows nothing")
    print(f"control: with equal weights {len(faults)} do not, such as {faults[0]}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--network", type=Path, default=ROOT / "instances/backbone.txt")
    parser.add_argument("--uspr", type=Path, default=ROOT / "target/release/uspr")
    parser.add_argument("--protocol", choices=["ospf", "isis-wide"], default="ospf")
    arguments = parser.parse_args()
    if os.geteuid() != 0:
        sys.exit("network namespaces need root")
    if not arguments.uspr.is_file():
        sys.exit(f"{arguments.uspr} is missing: run `cargo build --release` first")
    if not (FRR / "ospfd").exists() or not shutil.which("ip"):
        print("installing frr and iproute2")
        os.environ["DEBIAN_FRONTEND"] = "noninteractive"
        run("apt-get", "update")
        run("apt-get", "install", "-y", "--no-install-recommends", "frr", "iproute2")
    STATE.mkdir(exist_ok=True)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit("terminated"))
    with ExitStack() as cleanup:
        uspr = arguments.uspr.resolve()
        compare(uspr, arguments.network, arguments.protocol, cleanup)


if __name__ == "__main__":
    main()
