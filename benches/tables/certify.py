"""What certificates cost on the paper's nine instances."""

from functools import partial

from harness import Bench
from layout import figure, geometric_mean
from rows import Measured, Rows, Table
from runs import Run
from tables.paper import nine

REPEATS = 9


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


CERTIFY = Table("certify", nine, measure, summarise, limits=(60,) * 2 * REPEATS)
