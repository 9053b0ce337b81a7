from apiplan._solve.budget import Budget
from apiplan._solve.jobs import Jobs
from apiplan._solve.search.profile import Profile
from apiplan._solve.search.snapshots import Records

class Packer:
    steps: int
    fault: float
    jobs: Jobs
    def __init__(self, profile: Profile, budget: Budget, seed: int, records: Records) -> None: ...
    def score_all(self) -> None: ...
    def run(self, work: int) -> None: ...
