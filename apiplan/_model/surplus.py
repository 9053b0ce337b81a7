"""What a replan makes or buys for nothing."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Surplus:
    """Stock that is left at the end or expires, beyond the safety stock and beyond what the earlier plan left."""

    product: str
    quantity: float
    value: float
    """At the product's stock value, or its price."""
