"""The result of one run of `uspr`, as the tables read it."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

Json = dict[str, Any]


@dataclass(frozen=True)
class Run:
    exit_code: int
    seconds: float
    megabytes: float
    report: Json
    certificate_bytes: int | None = None
    check_exit_code: int | None = None
    check_seconds: float | None = None
    # The weights as CSV, and how many of them `verify` finds changed from today's.
    weights: str | None = None
    changes: int | None = None
    verified: bool | None = None

    @property
    def status(self) -> str:
        if self.verified is False:
            return "FAILED (verify)"
        if self.exit_code in (0, 1, 3) and "status" in self.report:
            return str(self.report["status"])
        return f"FAILED (exit {self.exit_code})"

    @property
    def closed(self) -> bool:
        return self.status in ("optimal", "infeasible")

    @property
    def exact_congestion(self) -> Fraction | None:
        return None if self.verified is False else self.fraction("congestion_exact")

    def fraction(self, key: str) -> Fraction | None:
        text = self.report.get(key)
        return None if text is None else Fraction(text)

    def at_most(self, reference: Fraction) -> bool:
        return self.exact_congestion is not None and self.exact_congestion <= reference

    @property
    def congestion(self) -> float | None:
        exact = self.exact_congestion
        return None if exact is None else float(exact)

    @property
    def bound(self) -> float | None:
        return self.report.get("lower_bound")

    @property
    def gap(self) -> float | None:
        return relative_gap(self.congestion, self.bound)

    @property
    def statistics(self) -> Json:
        return self.report.get("statistics") or {}

    @property
    def history(self) -> list[Json]:
        return self.report.get("history") or []

    @property
    def first_answer(self) -> float | None:
        """Seconds from the start of the search, so without reading the input."""
        answers = (point for point in self.history if point["congestion"] is not None)
        return next((point["seconds"] for point in answers), None)

    @property
    def certificate(self) -> str:
        verdicts = {None: "-", 0: "accepted", 1: "REJECTED"}
        return verdicts.get(self.check_exit_code, "check did not finish")


def relative_gap(congestion: float | None, bound: float | None) -> float | None:
    if congestion is None or bound is None:
        return None
    return max(0.0, 1 - bound / congestion) if congestion > 0 else 0.0
