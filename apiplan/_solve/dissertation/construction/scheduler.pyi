from apiplan._plant.tables import Floats
from apiplan._plant.workload import Workload
from apiplan._solve.dissertation.schedule import Schedule

class Scheduler:
    schedule: Schedule
    def __init__(self, schedule: Schedule, workload: Workload) -> None: ...
    def complete(self, levels: Floats, haste: Floats, thrift: float) -> int | None: ...
