"""One remote study, for both clients."""

import threading
from collections.abc import Callable, Iterable
from typing import Any, TypedDict

from apiplan import Comparison, Instance, Plan, Scenario, ScenarioResult, Study
from apiplan._formats.wire.comparisons import read_comparison
from apiplan._formats.wire.records import instance_message, plan_message, study_message
from apiplan._studies.scenarios.api import checked_runs
from apiplan._studies.scenarios.running import UNFINISHED
from apiplan.v1.planning_service_pb2 import ScenariosRequest
from apiplan_client._questions import Question
from apiplan_client._search import options_message


class StudyKeywords(TypedDict, total=False):
    plan: Plan | None
    seeds: int
    seed: int
    time_per_run: float | None
    work_per_run: int | None
    threads: int
    cancel: threading.Event | None
    callback: Callable[[ScenarioResult], object] | None
    folder: None
    executor: None
    cluster: None


def solve_scenarios(
    instance: Instance, study: Study | Iterable[Scenario], keywords: StudyKeywords
) -> Question[Comparison]:
    given: dict[str, Any] = dict(keywords)
    for name in ("folder", "executor", "cluster"):
        if given.pop(name, None) is not None:
            raise ValueError(f"a study on a server takes no {name}")
    callback = given.pop("callback", None)
    runs = checked_runs(instance, study, **given)
    request = ScenariosRequest(
        instance=instance_message(instance),
        options=options_message(
            runs.options, {"time_limit": given.get("time_per_run"), "threads": runs.options.threads}
        ),
        plan=None if runs.plan is None else plan_message(runs.plan),
        study=study_message(runs.study),
        seeds=runs.seeds,
    )

    def read(response: Any) -> Comparison:
        comparison = (
            runs.comparison({}) if response is None else read_comparison(response.comparison, instance, runs.study)
        )
        for result in comparison:
            if callback is not None and result.error != UNFINISHED:
                callback(result)
        return comparison

    return Question("Scenarios", request, read, runs.options.cancel)
