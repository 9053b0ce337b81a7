"""The exit statuses."""

from enum import IntEnum


class Status(IntEnum):
    DONE = 0
    INFEASIBLE = 1
    BAD_INPUT = 2
    #: Ctrl-C came outside a search. A search that is interrupted still ends with a plan.
    INTERRUPTED = 130

    @classmethod
    def of_plan(cls, feasible: bool) -> "Status":
        return cls.DONE if feasible else cls.INFEASIBLE
