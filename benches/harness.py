"""Runs `uspr`, one process at a time, and keeps every result on disk."""

import csv
import io
import json
import os
import platform
import sys
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, field, replace
from fractions import Fraction
from pathlib import Path

from process import measure
from runs import Json, Run

Argument = str | int | float | Path

# Too large to keep, and no table reads them.
BULKY_KEYS = ("paths", "loads", "arcs", "violations", "states", "worst_loads", "splits")
# A run that overshoots its limit by this much is killed, and shows as failed.
GRACE_SECONDS = 60


@dataclass
class Bench:
    binary: Path
    commit: str
    baseline: Path | None
    baseline_commit: str
    data: Path | None
    out: Path
    docs: Path
    limit: float | None
    threads: int
    repeats: int | None
    only: list[str] | None
    certificates: str
    race: bool
    resume: bool
    faults: list[str] = field(default_factory=list)
    # The keys of the results of this invocation, which two tables may share.
    computed: set[str] = field(default_factory=set)

    def limit_or(self, default: float) -> float:
        return default if self.limit is None else self.limit

    def selected(self, names: Iterable[str]) -> list[str]:
        return [name for name in names if self.only is None or name in self.only]

    def named(self, default: Iterable[str]) -> list[str]:
        """The names among --only, for a table that can take any network."""
        return [name for name in self.only or default if not name.isdigit()]

    def sizes(self, *default: int) -> list[str]:
        """The numbers among --only, for a table of generated networks."""
        return [name for name in self.only or map(str, default) if name.isdigit()]

    def data_file(self, relative: str) -> Path:
        if self.data is None:
            sys.exit("this table needs --data DIR, or USPR_DATA")
        path = self.data / relative
        if not path.exists():
            sys.exit(f"{path} does not exist")
        return path

    def references(self, relative: str) -> dict[str, dict[str, str]]:
        """The rows of a TSV file in the data folder, by their first cell."""
        with self.data_file(relative).open(newline="") as file:
            rows = csv.DictReader(file, delimiter="\t")
            return {next(iter(row.values())): row for row in rows}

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

    def require_bound_within(self, name: str, run: Run, reached: Fraction) -> None:
        """Known weights reach this congestion, so no bound may exclude it."""
        if run.status == "infeasible" or (run.fraction("lower_bound_exact") or 0) > reached:
            self.fault(f"{name}: the bound excludes the known value {float(reached)}")

    def remember(self, key: str, compute: Callable[[], Json]) -> Json:
        """Computes a raw result and saves it; with --resume, a saved one is reused."""
        key = f"{self.commit}: {key}"
        path = self.out / "results.json"
        saved: Json = {"format_version": 1, "runs": {}}
        if path.exists():
            saved = json.loads(path.read_text())
        if not ((self.resume or key in self.computed) and key in saved["runs"]):
            self.computed.add(key)
            saved["runs"][key] = compute()
            saved["machine"] = machine()
            draft = self.scratch("results.json")
            draft.write_text(json.dumps(saved))
            draft.replace(path)
        result: Json = saved["runs"][key]
        return result

    def call(self, *arguments: Argument, timeout: float = 600, binary: Path | None = None) -> Run:
        """Runs `uspr` once. The report is read if --json is among the arguments."""
        output = self.scratch("output")
        done = measure([str(binary or self.binary), *map(str, arguments)], output, timeout)
        try:
            report = json.loads(output.read_text()) if "--json" in arguments else {}
        except json.JSONDecodeError:
            report = {}
        for key in BULKY_KEYS:
            if isinstance(report.get(key), list):
                del report[key]
        weights = weights_csv(report.pop("weights")) if report.get("weights") else None
        comparison = report.pop("comparison", None)
        changes = len(comparison["changes"]) if comparison else None
        if done.exit_code != 0:
            report["stderr"] = done.errors[-2000:]
        costs = (done.exit_code, done.seconds, done.megabytes)
        return Run(*costs, report, weights=weights, changes=changes)

    def require(self, *arguments: Argument) -> Run:
        """Like `call`, for a step without which the table cannot go on."""
        run = self.call(*arguments)
        if run.exit_code != 0:
            command = " ".join(map(str, arguments))
            sys.exit(f"uspr {command} failed:\n{run.report['stderr']}")
        return run

    def weights_file(self, weights: str, name: str = "weights.csv") -> Path:
        path = self.scratch(name)
        path.write_text(weights)
        return path

    def verify(self, network: Path, weights: str, *flags: Argument) -> Run:
        file = self.weights_file(weights)
        return self.call("verify", network, "--weights", file, *flags, "--json")

    def verified(self, network: Path, run: Run, reading: tuple[str, ...]) -> Run:
        """Has `verify` confirm that the weights are valid and give the claimed congestion."""
        claimed = run.exact_congestion
        if run.weights is None or claimed is None:
            return run
        audit = self.verify(network, run.weights, *reading, "--max-congestion", str(claimed))
        # A split congestion may be too long a fraction to print. The cap above is still exact.
        holds = audit.exit_code == 0 and audit.exact_congestion in (claimed, None)
        said = f"verify exits with {audit.exit_code} and finds {audit.report.get('congestion')}"
        report = run.report if holds else {**run.report, "stderr": said}
        return replace(run, report=report, verified=holds, changes=audit.changes)

    def solve(
        self,
        network: Path,
        *flags: Argument,
        reading: tuple[str, ...] = (),
        limit: float = 60,
        threads: int | None = None,
        certify: bool = False,
        repeat: int | str = 0,
        baseline: bool = False,
    ) -> Run:
        """`reading` holds the flags that define the problem, which `verify` and `check` need too."""
        limit = self.limit_or(limit)
        options = [*reading, *flags, "--time-limit", f"{limit:g}"]
        options += ["--threads", threads or self.threads]
        key = " ".join(map(str, ["solve", f"{network.parent.name}/{network.name}", *options]))
        key += f" by {self.baseline_commit}" if baseline else ""
        key += f"{' with certificate' if certify else ''}, run {repeat}"

        def compute() -> Json:
            proof = self.scratch("certificate")
            proof.unlink(missing_ok=True)
            extra: list[Argument] = ["--certificate", proof] if certify else []
            command: list[Argument] = ["solve", network, *options, *extra, "--json"]
            binary = self.baseline if baseline else self.binary
            run = self.call(*command, timeout=limit + GRACE_SECONDS, binary=binary)
            run = self.verified(network, run, reading)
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

    def median(self, once: Callable[[int], Run], repeats: int) -> Run:
        """The run of median time. One that hits its limit is not repeated."""
        runs = [once(0)]
        if runs[0].closed:
            runs += [once(repeat) for repeat in range(1, self.repeats or repeats)]
        if len({run.exact_congestion for run in runs if run.closed}) > 1:
            self.fault("repeated runs disagree on an optimum")
        return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def weights_csv(arcs: Iterable[Json]) -> str:
    text = io.StringIO()
    columns = ("link", "from", "to", "weight")
    writer = csv.DictWriter(text, columns, extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    writer.writerows(arcs)
    return text.getvalue()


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
