"""The rows on changeovers, validity, storage limits and shelf life."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks import catalog
from benchmarks.runner import Runner
from benchmarks.suite.jobs import cost, job, millions
from benchmarks.suite.report import Line

BINDING = ("changeovers", "validity", "storage", "shelf-life", "rules")


def variants(run: Runner) -> Iterator[Line]:
    for name in (f"ti-2a+{rule}" for rule in BINDING):
        ours, theirs = run(job(name, 60)), cost(run(job(name, 60, repaired=True)))
        first = ours.first_feasible
        yield Line(f"`{name}`: first feasible plan", f"{first:.2f} s", "10 s", first <= 10)
        yield Line("60 s", millions(cost(ours)), f"{millions(theirs)}, repaired afterwards", cost(ours) < theirs)
    mild = cost(run(job("ti-2a+mild", 60)))
    above = catalog.gap("ti-2a", mild)
    yield Line("`ti-2a+mild`, 60 s: against the plain plant", f"{millions(mild)}; {above:+.3f} %", "+1 %", above <= 1)


def optima_of(folder: Path) -> Path:
    return folder.resolve().with_name("psp-optima.csv")


def pigments(folder: Path, run: Runner) -> Iterator[Line]:
    """Our cost has a constant that the published one lacks, so the excess is taken as a share of the latter."""
    for row in catalog.rows(optima_of(folder)):
        seconds, allowed = (60, 2) if row["instance"].startswith("psp-100") else (5, 0)
        found = cost(run(job(str(folder / f"{row['instance']}.json"), seconds)))
        excess = 100 * (found - float(row["optimum_in_our_costs"])) / float(row["published_optimum"])
        figure = f"{found:,.0f}; {max(0.0, excess):.2f} % above the optimum"
        yield Line(f"`{row['instance']}`, {seconds} s", figure, f"{allowed} %", excess <= allowed + 1e-6)
