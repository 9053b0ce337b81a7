"""A CP-SAT model in which every variable has a hint, and every expression knows its range and its hinted value."""

from dataclasses import dataclass
from typing import Any

from ortools.sat.python import cp_model


@dataclass(slots=True)
class Term:
    #: A linear expression, or a number.
    expr: Any
    low: int
    high: int
    now: int

    @staticmethod
    def of(value: int) -> "Term":
        return Term(value, value, value, value)

    @property
    def fixed(self) -> bool:
        return self.low == self.high

    def __add__(self, other: "Term | int") -> "Term":
        if isinstance(other, int):
            return Term(self.expr + other, self.low + other, self.high + other, self.now + other)
        return Term(self.expr + other.expr, self.low + other.low, self.high + other.high, self.now + other.now)

    def __mul__(self, factor: int) -> "Term":
        low, high = (self.low, self.high) if factor >= 0 else (self.high, self.low)
        return Term(self.expr * factor, low * factor, high * factor, self.now * factor)

    def __sub__(self, other: "Term | int") -> "Term":
        return self + other * -1


class Builder:
    def __init__(self) -> None:
        self.model = cp_model.CpModel()
        self._costs: list[Any] = []
        self._prices: list[float] = []

    def integer(self, low: int, high: int, now: int) -> Term:
        if low == high:
            return Term.of(low)
        variable = self.model.new_int_var(low, high, "")
        self.model.add_hint(variable, now)
        return Term(variable, low, high, now)

    def flag(self, now: bool) -> Term:
        return self.integer(0, 1, int(now))

    def require(self, term: Term, *, when: Term | None = None, unless: Term | None = None) -> None:
        """The term is not negative, if need be only when or unless a flag is set."""
        if term.low >= 0:
            return
        constraint = self.model.add(term.expr >= 0)
        if when is not None and not when.fixed:
            constraint.only_enforce_if(when.expr)
        if unless is not None:
            constraint.only_enforce_if(~unless.expr)

    def charge(self, term: Term, price: float) -> None:
        if price and not term.fixed:
            self._costs.append(term.expr)
            self._prices.append(price)

    def charge_if(self, flag: Term, term: Term, price: float) -> None:
        """Charges for the term only where the flag is set, with rows that the linear relaxation sees."""
        if flag.fixed:
            self.charge(term, price * flag.now)
        elif price:
            excess = term - term.high if price > 0 else (term - term.low) * -1
            relief = self.integer(0, -excess.low, -excess.now * flag.now)
            self.require(excess * -1 - relief)
            self.require(flag * -excess.low - relief)
            self.charge(flag, price * (term.high if price > 0 else term.low))
            self.charge(relief, -abs(price))

    def close(self) -> cp_model.CpModel:
        self.model.minimize(cp_model.LinearExpr.weighted_sum(self._costs, self._prices))
        return self.model
