"""What certificates cost on the paper's nine instances."""

from functools import partial

from harness import Bench
from layout import figure, geometric_mean, header, paragraph, row
from runs import Run
from tables.paper import NINE


def one_run(bench: Bench, name: str, certified: bool, repeat: int) -> Run:
    return bench.solve(bench.network(name), certify=certified, repeat=repeat)


def certify(bench: Bench) -> None:
    paragraph(f"Default options, wall time with process start, median of {bench.repeats}.")
    times = ("solve (s)", "with certificate (s)", "check (s)")
    header("instance", "status", *times, "size (kB)", "certificate")
    writing, checking, sizes = [], [], []
    for name in bench.selected(NINE):
        plain = bench.median(partial(one_run, bench, name, False))
        run = bench.median(partial(one_run, bench, name, True))
        size = None if run.certificate_bytes is None else run.certificate_bytes / 1e3
        cells = map(figure, (plain.seconds, run.seconds, run.check_seconds, size))
        row(name, run.status, *cells, run.certificate)
        if plain.closed and run.closed and run.check_seconds and size:
            writing.append(run.seconds / plain.seconds)
            checking.append(run.check_seconds / plain.seconds)
            sizes.append(size)
    paragraph(
        f"Geometric means over the {len(sizes)} closed instances: certifying takes "
        f"{geometric_mean(writing)} times the plain solve, and checking "
        f"{geometric_mean(checking)} times. The largest certificate has "
        f"{figure(max(sizes, default=None))} kB."
    )
