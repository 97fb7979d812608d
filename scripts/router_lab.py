"""A network as Linux network namespaces, one for each router, with FRRouting in each."""

import ipaddress
import json
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

FRR = Path("/usr/lib/frr")
STATE = Path("/var/run/frr")
LOOPBACKS = ipaddress.IPv4Address("10.255.0.1")
LINKS = ipaddress.IPv4Address("10.0.0.0")
PATIENCE_SECONDS = 180
# Tables count as settled after this long without a change. Wrong ones get longer.
RIGHT_SECONDS = 3
WRONG_SECONDS = 15

# For each router and each destination router, the links of its next hops.
Tables = dict[str, dict[str, list[str]]]


def run(*command: str | Path, stdin: str | None = None) -> str:
    done = subprocess.run(command, input=stdin, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        words = " ".join(map(str, command))
        sys.exit(f"`{words}` failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def wait_for(what: str, condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            sys.exit(f"gave up waiting for {what}")
        time.sleep(0.5)


def stop(daemon: "subprocess.Popen[bytes]") -> None:
    daemon.terminate()
    try:
        daemon.wait(timeout=10)
    except subprocess.TimeoutExpired:
        daemon.kill()
        daemon.wait()


class Router:
    """A namespace and its daemons. `cleanup` removes both."""

    def __init__(self, index: int, folder: Path, cleanup: ExitStack, hostname: str = "") -> None:
        self.namespace = f"uspr-{os.getpid()}-{index}"
        self.index = index
        self.address = LOOPBACKS + index
        self.folder = folder / str(index)
        self.cleanup = cleanup
        self.links: dict[str, str] = {}
        # The interfaces that are not point-to-point.
        self.broadcast: set[str] = set()
        self.folder.mkdir()
        shutil.chown(self.folder, "frr", "frr")
        (self.folder / "vtysh.conf").touch()
        (self.folder / "start.conf").write_text(f"hostname {hostname or f'r{index}'}\n")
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
        command += [FRR / daemon, "--config_file", self.folder / "start.conf"]
        command += ["--vty_port", "0"]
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
        self.vtysh("-f", file)

    def vtysh(self, *arguments: str | Path) -> str:
        sockets = ["--vty_socket", str(self.folder), "--config_dir", str(self.folder)]
        return run("ip", "netns", "exec", self.namespace, "vtysh", *sockets, *arguments)

    def enable_ospf(self) -> None:
        self.start("ospfd")
        text = f"router ospf\n ospf router-id {self.address}\n"
        text += " network 10.0.0.0/8 area 0\n timers throttle spf 0 50 500\n"
        text += " timers throttle lsa all 0\n timers lsa min-arrival 0\nexit\n"
        for interface in self.links:
            text += f"interface {interface}\n ip ospf hello-interval 1\n"
            if interface in self.broadcast:
                # The designated router is elected after one dead interval.
                text += " ip ospf dead-interval 20\nexit\n"
            else:
                text += " ip ospf network point-to-point\n"
                text += " ip ospf dead-interval 60\nexit\n"
        self.configure(text)

    def enable_isis(self) -> None:
        self.start("isisd")
        text = f"router isis lab\n net 49.0001.0000.0000.{self.index + 1:04}.00\n"
        text += " is-type level-2-only\n lsp-gen-interval 1\nexit\n"
        text += "interface lo\n ip router isis lab\n isis passive\nexit\n"
        for interface in self.links:
            text += f"interface {interface}\n ip router isis lab\n"
            if interface not in self.broadcast:
                text += " isis network point-to-point\n"
            text += " isis hello-interval 1\n isis hello-multiplier 60\nexit\n"
        self.configure(text)


class Lab:
    """The routers and links of a report's `weights`, running the protocol."""

    def __init__(self, weights: list[Any], protocol: str, folder: Path, cleanup: ExitStack) -> None:
        self.routers: dict[str, Router] = {}
        links: dict[str, list[Any]] = {}
        for arc in weights:
            links.setdefault(arc["link"], []).append(arc)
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
        for router in self.routers.values():
            router.start("zebra")
            # The kernel drops a member of a next-hop group when its link goes down, and
            # FRR 8.4 does not put it back. Routes that list their own next hops recover.
            router.configure("no zebra nexthop kernel enable\n")
            (router.enable_ospf if protocol == "ospf" else router.enable_isis)()

    def set_link(self, link: str, state: str) -> None:
        """Sets both ends `up` or `down`."""
        for router in self.routers.values():
            for interface in (name for name, on in router.links.items() if on == link):
                router.ip("link", "set", "dev", interface, state)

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

    def settled_tables(
        self, faults: Callable[[Tables], list[str]], patience: float = WRONG_SECONDS
    ) -> Tables:
        """The tables once they have stopped changing, with or without faults."""
        seen: Tables = {}
        since = time.monotonic()

        def quiet() -> bool:
            nonlocal seen, since
            now = self.tables()
            if now != seen:
                seen, since = now, time.monotonic()
            needed = patience if faults(now) else RIGHT_SECONDS
            return time.monotonic() - since >= needed

        wait_for("the routing tables to settle", quiet)
        return seen


def install() -> None:
    if not (FRR / "ospfd").exists() or not shutil.which("ip"):
        print("installing frr and iproute2")
        os.environ["DEBIAN_FRONTEND"] = "noninteractive"
        run("apt-get", "update")
        run("apt-get", "install", "-y", "--no-install-recommends", "frr", "iproute2")
    STATE.mkdir(exist_ok=True)
