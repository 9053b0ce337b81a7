"""What a replan has had to take for granted about the past."""

from dataclasses import KW_ONLY, dataclass


@dataclass(frozen=True)
class Assumption:
    """The planned past cannot have happened as it was, and this is what is taken to have happened instead."""

    message: str
    _: KW_ONLY
    campaign: str | None = None
    """The id of the campaign that it concerns, if any. Likewise the other two."""
    product: str | None = None
    sales_order: str | None = None
