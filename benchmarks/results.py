"""Finished measurements, one JSON object a line, from which a benchmark that was stopped resumes."""

import json
from dataclasses import asdict
from pathlib import Path

from benchmarks.measurement import Job, Measurement


class Results:
    """Without a path, nothing outlasts the run."""

    def __init__(self, path: Path | None) -> None:
        self._path = path
        self._known: dict[str, Measurement] = {}
        if path is None:
            return
        path.touch()
        text = path.read_text(encoding="utf-8")
        complete, newline, rest = text.rpartition("\n")
        try:
            for row in map(json.loads, complete.splitlines()):
                self._known[Job(**row["job"]).key] = Measurement(**row["measurement"])
            if not '{"job"'.startswith(rest[:6]):
                raise ValueError(rest)
        except (ValueError, TypeError, KeyError):
            raise ValueError(f"{path} is not a file of benchmark results") from None
        if rest:  # the last run was stopped in the middle of a line
            path.write_text(complete + newline, encoding="utf-8")

    def get(self, job: Job) -> Measurement | None:
        return self._known.get(job.key)

    def add(self, job: Job, measurement: Measurement) -> None:
        self._known[job.key] = measurement
        if self._path is not None:
            with self._path.open("a", encoding="utf-8") as file:
                file.write(json.dumps({"job": asdict(job), "measurement": asdict(measurement)}) + "\n")
