"""The exact model: every plan with a limited number of campaigns, in continuous time (chapter 5 of Weber 2009)."""

from apiplan._solve.milp.exact.limits import campaign_limits, check_instance
from apiplan._solve.milp.exact.model import ExactModel
from apiplan._solve.milp.exact.outcome import ExactRun
from apiplan._solve.milp.exact.search import solve_exactly
from apiplan._solve.milp.exact.size import check_size, network_of

__all__ = ["ExactModel", "ExactRun", "campaign_limits", "check_instance", "check_size", "network_of", "solve_exactly"]
