"""Runs the CP-SAT peer in its own environment, and judges its plan with our evaluator."""

import json
import subprocess
from dataclasses import replace
from pathlib import Path

import apiplan
from benchmarks import catalog, referee
from benchmarks.measurement import ROOT, Job, Measurement, MeasurementError


def measure(job: Job, folder: Path, python: Path) -> tuple[Measurement, apiplan.Plan]:
    """Its memory and its work are not measured. Its clock leaves out the import of OR-Tools."""
    instance, files = catalog.load(job.instance), (folder / "instance.json", folder / "plan.json")
    referee.with_stock_values(instance).write(files[0])
    flags = [f"--{name.replace('_', '-')}={job.options[name]}" for name in ("time_limit", "threads", "seed")]
    command = [str(python.absolute()), "-m", "benchmarks.cpsat", str(files[0]), "-o", str(files[1]), *flags]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    figures = Measurement(False, 0.0, job.options["time_limit"], 0, 0.0, [])
    if done.returncode == 1 and "no feasible plan" in done.stderr:
        return figures, apiplan.Plan()
    if done.returncode:
        raise MeasurementError(f"CP-SAT ended with status {done.returncode} on {job.instance}: {done.stderr.strip()}")
    plan = apiplan.Plan.read(files[1])
    evaluation = apiplan.evaluate(instance, plan)
    trace = [[row["seconds"], row["cost"]] for row in map(json.loads, done.stdout.splitlines())]
    return replace(figures, feasible=evaluation.feasible, cost=evaluation.total_cost, trace=trace), plan
