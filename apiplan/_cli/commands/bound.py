"""Find a cost that no feasible plan is below. Ctrl-C ends the search early and keeps the best bound so far.

The exit status is 1 if it is proven that no plan is feasible.
"""

import argparse
import math

import apiplan
from apiplan._cli import analysing
from apiplan._cli.console import Console
from apiplan._cli.status import Status
from apiplan._formats.report.wording import money

SUMMARY = "find a lower bound on the cost of every plan"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    analysing.add_arguments(parser)


def run(args: argparse.Namespace, console: Console) -> Status:
    bound = analysing.run_analysis(apiplan.lower_bound, args)
    infeasible = bound == math.inf
    if args.json:
        console.json({"lower_bound": None if infeasible else bound, "infeasible": infeasible})
    elif infeasible:
        console.result(["No feasible plan exists. To see what is lacking, run: apiplan inspect"])
    else:
        console.result([f"No feasible plan costs less than {money(bound)}."])
    return Status.INFEASIBLE if infeasible else Status.DONE
