"""Gets the measurement of a job: from the file of results if it is there, and else by running it."""

import argparse
import sys
import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NoReturn

from apiplan import InputError
from benchmarks import catalog, peer, referee
from benchmarks.measurement import Job, Measurement, MeasurementError, measure, measure_here
from benchmarks.results import Results

#: The value of the option `method` that stands for the CP-SAT peer.
CPSAT = "cpsat"


class Runner:
    def __init__(self, args: argparse.Namespace) -> None:
        for path in (args.referee, args.cpsat):
            if path and not path.is_file():
                raise ValueError(f"there is no file {path}")
        self._referee: Path | None = args.referee
        self._cpsat: Path | None = args.cpsat
        self._results = Results(args.results)
        #: Each disagreement of the referee with the evaluator.
        self.disagreements: list[str] = []

    @staticmethod
    def add_arguments(parser: argparse.ArgumentParser) -> None:
        add = parser.add_argument
        add("--referee", type=Path, metavar="SCRIPT", help="an outside evaluator that also judges each plan")
        add("--cpsat", type=Path, metavar="PYTHON", help="the interpreter of the CP-SAT peer's environment")
        add("--results", type=Path, metavar="FILE", help="add each run to this file, and skip the runs that it holds")

    def can_run(self, job: Job) -> bool:
        return job.options.get("method") != CPSAT or self._cpsat is not None or self._results.get(job) is not None

    def __call__(self, job: Job, *, here: bool = False) -> Measurement:
        """With `here`, apiplan runs in this process and its memory is not measured."""
        figures = self._results.get(job)
        if figures is None or (self._referee and figures.disagreements is None):
            figures = self._run(job, here)
            self._results.add(job, figures)
        self.disagreements += [f"{job}: {text}" for text in figures.disagreements or ()]
        return figures

    def _run(self, job: Job, here: bool) -> Measurement:
        with tempfile.TemporaryDirectory() as folder:
            if job.options.get("method") != CPSAT:
                figures, plan = measure_here(job) if here else measure(job, Path(folder))
            elif self._cpsat is None:
                raise MeasurementError("the CP-SAT peer needs --cpsat")
            else:
                figures, plan = peer.measure(job, Path(folder), self._cpsat)
        if self._referee is None:
            return figures
        return replace(figures, disagreements=referee.disagreements(self._referee, catalog.load(job.instance), plan))


def exit_with(main: Callable[[], int]) -> NoReturn:
    try:
        sys.exit(main())
    except (InputError, MeasurementError, referee.RefereeError) as failure:
        sys.exit(str(failure))
    except KeyboardInterrupt:
        sys.exit(130)
