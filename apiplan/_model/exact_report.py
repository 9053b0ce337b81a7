"""What the exact method has proven."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True, kw_only=True)
class ExactReport:
    """The exact model holds only the plans within `max_campaigns`, and `solved` and `bound` speak of those."""

    solved: bool
    """The cheapest plan within the limits was found, or it was proven that there is none."""
    bound: float
    """No plan within the limits costs less. It is -inf if nothing is known, and inf if none is feasible."""
    max_campaigns: Mapping[str, int] = field(hash=False)
    """The limit of each process, by its id."""
    limiting: tuple[str, ...]
    """The processes whose limit may cut off a cheaper plan. If there are none, what is proven holds for all plans."""
    message: str
    """One sentence for people. Its wording may change."""

    def __str__(self) -> str:
        return self.message
