"""Prints measurements as a Markdown table, row by row, and their means below it."""

from statistics import fmean

from benchmarks import catalog
from benchmarks.measurement import Job, Measurement

COLUMNS = {
    "instance": 10,
    "seed": 4,
    "cost": 15,
    "gap %": 7,
    "first plan s": 12,
    "seconds": 7,
    "peak MB": 7,
    "referee": 9,
}


class Table:
    def __init__(self) -> None:
        self._gaps: list[float] = []
        self._runs = self._infeasible = 0
        _print_row(list(COLUMNS))
        _print_row(["-" * COLUMNS["instance"], *("-" * (width - 1) + ":" for width in list(COLUMNS.values())[1:])])

    def add(self, job: Job, figures: Measurement) -> None:
        self._runs += 1
        self._infeasible += not figures.feasible
        gap = ""
        if figures.feasible and job.instance in catalog.best_costs():
            self._gaps.append(catalog.gap(job.instance, figures.cost))
            gap = f"{self._gaps[-1]:.3f}"
        cost = f"{figures.cost:,.1f}" if figures.feasible else "infeasible"
        first = f"{figures.first_feasible:.3f}" if figures.trace else ""
        effort = [first, f"{figures.seconds:.1f}", f"{figures.peak_megabytes:.0f}"]
        verdict = "" if figures.disagreements is None else "DISAGREES" if figures.disagreements else "agrees"
        _print_row([job.instance, str(job.options["seed"]), cost, gap, *effort, verdict])

    def close(self) -> None:
        print(f"\nFeasible: {self._runs - self._infeasible} of {self._runs} runs.")
        if gaps := self._gaps:
            print(f"Gap to the best known cost (n = {len(gaps)}): mean {fmean(gaps):.3f} %, worst {max(gaps):.3f} %.")


def _print_row(cells: list[str]) -> None:
    padded = [cell.rjust(width) for cell, width in zip(cells, COLUMNS.values(), strict=True)]
    padded[0] = cells[0].ljust(COLUMNS["instance"])
    print(f"| {' | '.join(padded)} |", flush=True)
