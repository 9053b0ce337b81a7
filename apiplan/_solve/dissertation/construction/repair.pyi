from apiplan._solve.dissertation.construction.scheduler import Scheduler
from apiplan._solve.jobs import Jobs

def load_repaired(scheduler: Scheduler, jobs: Jobs) -> None: ...
