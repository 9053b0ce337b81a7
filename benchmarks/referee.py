"""Asks an outside evaluator for its verdict, and compares that with ours."""

import json
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import apiplan
from apiplan._model import stock_values


class RefereeError(RuntimeError):
    """The referee gave no verdict."""


def with_stock_values(instance: apiplan.Instance) -> apiplan.Instance:
    """For programs that do not work out a missing `stock_value`."""
    values = stock_values(instance)
    products = [p if p.zero_wait else replace(p, stock_value=values[p.id]) for p in instance.products]
    return replace(instance, products=products)


def disagreements(script: Path, instance: apiplan.Instance, plan: apiplan.Plan) -> list[str]:
    """Where the referee and `evaluate` differ: in the rules broken or, for a feasible plan, in a cost part.

    The referee is a Python script that takes an instance file and a plan file, and prints what
    `apiplan evaluate --json` prints.
    """
    with tempfile.TemporaryDirectory() as folder:
        files = Path(folder, "instance.json"), Path(folder, "plan.json")
        with_stock_values(instance).write(files[0])
        plan.write(files[1])
        done = subprocess.run([sys.executable, script, *files], capture_output=True, text=True, check=False)
    try:
        theirs = json.loads(done.stdout)
    except json.JSONDecodeError:
        raise RefereeError(f"{script} printed no verdict: {done.stderr.strip()}") from None

    ours = apiplan.evaluate(instance, plan).to_dict()
    our_rules, their_rules = ({row["rule"] for row in verdict["violations"]} for verdict in (ours, theirs))
    if our_rules != their_rules:
        return [f"broken rules: {sorted(our_rules)} here, {sorted(their_rules)} by the referee"]
    if our_rules:
        return []
    tolerance = 1e-6 + 1e-9 * abs(theirs["total_cost"])
    parts = {
        part: (ours["costs"].get(part, 0.0), theirs["costs"].get(part, 0.0)) for part in ours["costs"] | theirs["costs"]
    }
    return [
        f"{part}: {a!r} here, {b!r} by the referee" for part, (a, b) in parts.items() if not abs(a - b) <= tolerance
    ]
