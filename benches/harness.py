"""Runs `uspr`, one process at a time, and keeps every result on disk."""

import json
import os
import platform
import sys
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from process import measure
from runs import Json, Run

Argument = str | int | float | Path

# Too large to keep, and no table reads them.
BULKY_KEYS = ("weights", "paths", "loads", "arcs", "violations")
# A run that overshoots its limit by this much is killed, and shows as failed.
GRACE_SECONDS = 60


@dataclass
class Bench:
    binary: Path
    data: Path | None
    out: Path
    limit: float | None
    threads: int
    repeats: int
    only: list[str] | None
    certificates: str
    race: bool
    resume: bool
    faults: list[str] = field(default_factory=list)

    def limit_or(self, default: float) -> float:
        return default if self.limit is None else self.limit

    def selected(self, names: Iterable[str]) -> list[str]:
        return [name for name in names if self.only is None or name in self.only]

    def data_file(self, relative: str) -> Path:
        if self.data is None:
            sys.exit("this table needs --data DIR, or USPR_DATA")
        path = self.data / relative
        if not path.exists():
            sys.exit(f"{path} does not exist")
        return path

    def network(self, name: str) -> Path:
        """The SNDlib or REPETITA network of this name."""
        graph = f"{name}.graph"
        repetita = self.data is not None and (self.data / "repetita" / graph).exists()
        return self.data_file(f"repetita/{graph}" if repetita else f"sndlib/{name}.txt")

    def scratch(self, name: str) -> Path:
        (self.out / "scratch").mkdir(parents=True, exist_ok=True)
        return self.out / "scratch" / name

    def fault(self, message: str) -> None:
        """Notes a wrong or failed result. The benchmark goes on, and exits with 1."""
        self.faults.append(message)
        print(f"fault: {message}", file=sys.stderr)

    def remember(self, key: str, compute: Callable[[], Json]) -> Json:
        """Computes a raw result and saves it; with --resume, a saved one is reused."""
        path = self.out / "results.json"
        saved: Json = {"format_version": 1, "runs": {}}
        if path.exists():
            saved = json.loads(path.read_text())
        if not (self.resume and key in saved["runs"]):
            saved["runs"][key] = compute()
            saved["machine"] = machine()
            draft = self.scratch("results.json")
            draft.write_text(json.dumps(saved))
            draft.replace(path)
        result: Json = saved["runs"][key]
        return result

    def call(self, *arguments: Argument, timeout: float = 600) -> Run:
        """Runs `uspr` once. The report is read if --json is among the arguments."""
        output = self.scratch("output")
        done = measure([str(self.binary), *map(str, arguments)], output, timeout)
        try:
            report = json.loads(output.read_text()) if "--json" in arguments else {}
        except json.JSONDecodeError:
            report = {}
        for key in BULKY_KEYS:
            if isinstance(report.get(key), list):
                del report[key]
        if done.exit_code != 0:
            report["stderr"] = done.errors[-2000:]
        return Run(done.exit_code, done.seconds, done.megabytes, report)

    def require(self, *arguments: Argument) -> Run:
        """Like `call`, for a step without which the table cannot go on."""
        run = self.call(*arguments)
        if run.exit_code != 0:
            command = " ".join(map(str, arguments))
            sys.exit(f"uspr {command} failed:\n{run.report['stderr']}")
        return run

    def solve(
        self,
        network: Path,
        *flags: Argument,
        reading: tuple[str, ...] = (),
        limit: float = 60,
        threads: int | None = None,
        certify: bool = False,
        repeat: int = 0,
    ) -> Run:
        """`reading` holds the flags that define the problem, which `check` needs too."""
        limit = self.limit_or(limit)
        options = [*reading, *flags, "--time-limit", f"{limit:g}"]
        options += ["--threads", threads or self.threads]
        key = " ".join(map(str, ["solve", network.name, *options]))
        key += f"{' with certificate' if certify else ''}, run {repeat}"

        def compute() -> Json:
            proof = self.scratch("certificate")
            proof.unlink(missing_ok=True)
            extra: list[Argument] = ["--certificate", proof] if certify else []
            command: list[Argument] = ["solve", network, *options, *extra, "--json"]
            run = self.call(*command, timeout=limit + GRACE_SECONDS)
            if proof.exists():
                run = replace(run, certificate_bytes=proof.stat().st_size)
                if run.closed or self.certificates == "all":
                    check = self.call("check", network, proof, *reading, "--json")
                    run = replace(
                        run,
                        report={**run.report, "check": check.report},
                        check_exit_code=check.exit_code,
                        check_seconds=check.seconds,
                    )
                proof.unlink()
            return asdict(run)

        run = Run(**self.remember(key, compute))
        if run.status.startswith("FAILED"):
            self.fault(f"{key}: {run.status}: {run.report.get('stderr', '')}")
        if run.check_exit_code not in (None, 0):
            self.fault(f"{key}: certificate: {run.certificate}")
        return run

    def median(self, once: Callable[[int], Run]) -> Run:
        """The run of median time among --repeats. One that hits its limit is not repeated."""
        runs = [once(0)]
        if runs[0].closed:
            runs += [once(repeat) for repeat in range(1, self.repeats)]
        if len({run.exact_congestion for run in runs if run.closed}) > 1:
            self.fault("repeated runs disagree on an optimum")
        return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def machine() -> str:
    processor = platform.processor() or platform.machine()
    cpuinfo = Path("/proc/cpuinfo")
    for line in cpuinfo.read_text().splitlines() if cpuinfo.exists() else []:
        if line.startswith("model name"):
            processor = line.partition(":")[2].strip()
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count()
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    return f"{processor}, {cores} cores, {memory:.0f} GiB, {platform.system()}"
