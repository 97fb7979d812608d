"""What certificates cost, and how long the two checkers take on them."""

import subprocess
from functools import partial
from pathlib import Path

from harness import Bench
from layout import figure, geometric_mean
from process import measure as measure_command
from rows import Measured, Rows, Table
from runs import Run
from tables.paper import NINE, nine

REPEATS = 9
VERIFIED = Path(__file__).resolve().parents[2] / "verified"
FOLDERS = ("small", "delay", "sndlib")
SOLVE_LIMIT = 20
VERIFIED_LIMIT = 600


def one_run(bench: Bench, name: str, certified: bool, repeat: int) -> Run:
    return bench.solve(bench.network(name), certify=certified, repeat=f"{repeat} of certify")


def measure(bench: Bench, names: list[str]) -> Measured:
    for name in names:
        plain = bench.median(partial(one_run, bench, name, False), REPEATS)
        run = bench.median(partial(one_run, bench, name, True), REPEATS)
        size = None if run.certificate_bytes is None else run.certificate_bytes / 1e3
        yield {
            "instance": name,
            "status": run.status if plain.closed else plain.status,
            "solve (s)": figure(plain.seconds),
            "with certificate (s)": figure(run.seconds),
            "check (s)": figure(run.check_seconds),
            "size (kB)": figure(size),
            "certificate": run.certificate,
        }


def summarise(rows: Rows) -> str:
    closed = rows.where("status", "optimal").where("certificate", "accepted")

    def ratio(column: str) -> str:
        pairs = zip(closed.numbers(column), closed.numbers("solve (s)"), strict=True)
        return geometric_mean(seconds / plain for seconds, plain in pairs)

    return (
        f"Geometric means over the {len(closed)} closed instances: certifying takes "
        f"{ratio('with certificate (s)')} times the plain solve, and checking "
        f"{ratio('check (s)')} times. The largest certificate has {closed.most('size (kB)')} kB."
    )


def networks(bench: Bench) -> list[str]:
    files = (file for folder in FOLDERS for file in sorted(bench.data_file(folder).glob("*.txt")))
    return bench.selected(f"{file.parent.name}/{file.stem}" for file in files)


def measure_verified(bench: Bench, names: list[str]) -> Measured:
    subprocess.run(["make", "-C", VERIFIED], check=True, stdout=subprocess.DEVNULL)
    proof, limit = bench.scratch("certificate"), bench.limit_or(SOLVE_LIMIT)
    for name in names:
        network = bench.data_file(f"{name}.txt")
        flags = ("--time-limit", f"{limit:g}", "--threads", bench.threads, "--json")
        run = bench.call("solve", network, "--certificate", proof, *flags)
        command = ["env", f"USPR={bench.binary}", VERIFIED / "check", network, proof]
        done = measure_command(list(map(str, command)), bench.scratch("output"), VERIFIED_LIMIT)
        if done.exit_code != 0:
            bench.fault(f"{name}: the verified checker exits with {done.exit_code}")
        yield {
            "instance": name,
            "folder": network.parent.name,
            "status": run.status,
            "size (kB)": figure(proof.stat().st_size / 1e3),
            "accepted": done.exit_code == 0,
            "verified (s)": figure(done.seconds),
            "memory (MB)": figure(done.megabytes),
            "check (s)": figure(bench.require("check", network, proof).seconds),
        }


def summarise_verified(rows: Rows) -> str:
    groups = {folder: rows.where("folder", folder) for folder in FOLDERS}
    papers = rows.where("instance", *(f"sndlib/{name}" for name in NINE))
    groups["the paper's nine"] = papers
    slowest = ", ".join(f"{key} {group.most('verified (s)')} s" for key, group in groups.items())
    return (
        f"Accepted: **{rows.tally('accepted')}**, of which {len(rows.where('status', 'feasible'))} "
        f"prove only a bound. Slowest: {slowest}. Most memory {rows.most('memory (MB)')} MB."
    )


BY_COQ = Table("verified", networks, measure_verified, summarise_verified, limits=(SOLVE_LIMIT,))
CERTIFY = Table("certify", nine, measure, summarise, limits=(60,) * 2 * REPEATS)
