"""The folder of a study: each finished run under the fingerprint of its input, and each scenario's best plan."""

import hashlib
import json
import re
from collections.abc import Mapping
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Any

from apiplan._model import InputError, Plan, check_plan
from apiplan._model.comparison import ScenarioResult
from apiplan._model.gateway import formats
from apiplan._model.result import Outcome
from apiplan._studies.scenarios.cases import Answer, Case
from apiplan._version import __version__


def fingerprint(*parts: object) -> str:
    return hashlib.sha256(json.dumps([__version__, *parts], sort_keys=True).encode()).hexdigest()[:32]


def fingerprint_of(case: Case) -> str:
    return fingerprint(case.instance.to_dict(), [part.to_dict() for part in case.replanning or ()], case.starts_afresh)


class Store:
    """Without a folder, nothing is kept."""

    def __init__(self, folder: str | PathLike[str] | None) -> None:
        self._folder = None if folder is None else Path(folder)
        if self._folder:
            formats.make_folder(self._folder / "runs")

    def answer(self, key: str, case: Case) -> Answer | None:
        """A file that is missing or damaged is a run to do again."""
        with suppress(InputError, KeyError, ValueError):
            if self._folder:
                answer = formats.read_json(self._folder / "runs" / f"{key}.json", _answer_of)
                check_plan(case.instance, answer.plan)
                return answer
        return None

    def keep_answer(self, key: str, answer: Answer) -> None:
        if self._folder:
            formats.write_json(
                self._folder / "runs" / f"{key}.json", {"outcome": answer.outcome, **answer.plan.to_dict()}
            )

    def keep_result(self, result: ScenarioResult) -> None:
        if self._folder and result.instance and result.plan:
            folder = self._folder / "plans" / _folder_name(result.name)
            formats.make_folder(folder)
            result.instance.write(folder / "instance.json")
            result.plan.write(folder / "plan.json", result.evaluation)


def _answer_of(data: Mapping[str, Any]) -> Answer:
    return Answer(Plan.from_dict(data), Outcome(data["outcome"]))


def _folder_name(name: str) -> str:
    """Safe on any file system. Where that changes the name, a suffix keeps it apart from others."""
    safe = re.sub(r"[^a-z0-9]+", "-", name.casefold())[:60].strip("-")
    return name if safe == name else f"{safe}_{hashlib.sha256(name.encode()).hexdigest()[:8]}"
