"""What the Gantt chart draws, as JSON data. Times are in the instance's unit, and lanes and products are indexes."""

from collections import defaultdict
from typing import Any

from apiplan._formats.report.changes import change_name
from apiplan._formats.report.colours import colour_groups
from apiplan._formats.report.subject import Subject
from apiplan._formats.report.wording import part_name
from apiplan._model import Campaign, Process
from apiplan._model.changeovers import changeovers_in
from apiplan._model.faults import printable


def schedule_data(subject: Subject) -> dict[str, Any]:
    schedule, units = _Schedule(subject), subject.tables.unit_index
    campaigns = [schedule.current(index) for index in range(len(subject.plan.campaigns))]
    removed = [schedule.earlier(old) for old in subject.difference.removed] if subject.difference else []
    return {
        "lanes": schedule.lanes,
        "processes": schedule.processes,
        "campaigns": campaigns,
        "removed": removed,
        "changeovers": [
            {"lane": units[row.unit], "before": row.before, "after": row.after, "time": row.time, "cost": row.cost}
            for row in changeovers_in(subject.instance, subject.plan)
            if row.time or row.cost
        ],
        "shutdowns": [
            {"start": row.start, "end": row.end, "lanes": [units[unit] for unit in row.units]}
            for row in subject.instance.shutdowns
        ],
    }


class _Schedule:
    """Lists the processes as campaigns come to need them. One without units gets a lane of its own."""

    def __init__(self, subject: Subject) -> None:
        self.lanes = [printable(unit.id) for unit in subject.instance.units]
        self.processes: list[dict[str, Any]] = []
        self._subject = subject
        self._colours = colour_groups(subject.instance)
        self._places: dict[Process, int] = {}
        self._broken: dict[int, dict[str, None]] = defaultdict(dict)
        for violation in subject.evaluation.violations:
            for index in violation.campaigns:
                self._broken[index][part_name(violation.rule).lower()] = None

    def current(self, index: int) -> dict[str, Any]:
        subject = self._subject
        campaign = subject.plan.campaigns[index]
        row = self._campaign(subject.names[index], campaign, subject.processes[campaign.process])
        if pins := ["start"] * campaign.pin_start + ["batches"] * campaign.pin_batches:
            row["pins"] = pins
        if index in self._broken:
            row["broken"] = list(self._broken[index])
        if index in subject.predecessors:
            before = subject.predecessors[index]
            row |= {"change": change_name(before, campaign), "before": before and self.earlier(before)}
        return row

    def earlier(self, campaign: Campaign) -> dict[str, Any]:
        process = self._subject.earlier_processes[campaign.process]
        return self._campaign(campaign.id or campaign.process, campaign, process)

    def _campaign(self, name: str, campaign: Campaign, process: Process) -> dict[str, Any]:
        place = self._places.setdefault(process, len(self.processes))
        if place == len(self.processes):
            self.processes.append(self._process(process))
        return {"name": printable(name), "process": place, "start": campaign.start, "batches": campaign.batches}

    def _process(self, process: Process) -> dict[str, Any]:
        units = self._subject.tables.unit_index
        lanes = [units[unit] for unit in process.units if unit in units]
        if not process.units:
            lanes = [len(self.lanes)]
            self.lanes.append(f"{printable(process.id)} (no unit)")
        main = process.outputs[0].product if process.outputs else process.id
        return {
            "name": printable(process.id),
            "label": printable(main),
            "colour": self._colours.get(main, 0),
            "lanes": lanes,
            "keys": self._subject.process_keys(process),
            "setup": process.setup_time,
            "batch": process.batch_time,
            "cleaning": process.cleaning_time,
            "inputs": [(printable(flow.product), flow.quantity) for flow in process.inputs],
            "outputs": [(printable(flow.product), flow.quantity) for flow in process.outputs],
        }
