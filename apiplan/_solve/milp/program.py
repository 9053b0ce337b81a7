"""A mixed-integer program as plain data, with just enough algebra to write it down. It is always minimised."""

import math
from array import array
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeAlias


class StoppedError(Exception):
    """The search ended while a program was being built."""


class Linear:
    """A constant plus variables, by their index, times factors. Operators return new objects."""

    __slots__ = ("constant", "terms")

    def __init__(self, terms: dict[int, float], constant: float = 0.0) -> None:
        self.terms, self.constant = terms, constant

    def __add__(self, other: "Term") -> "Linear":
        return total((self, other))

    def __sub__(self, other: "Term") -> "Linear":
        return total((self, -other))

    def __rsub__(self, other: "Term") -> "Linear":
        return total((other, -self))

    def __mul__(self, factor: float) -> "Linear":
        factor = float(factor)
        return Linear({index: factor * value for index, value in self.terms.items()}, factor * self.constant)

    def __truediv__(self, divisor: float) -> "Linear":
        return self * (1 / divisor)

    def __neg__(self) -> "Linear":
        return self * -1

    def __le__(self, other: "Term") -> "Constraint":
        return Constraint(self - other, "<")

    def __ge__(self, other: "Term") -> "Constraint":
        return Constraint(self - other, ">")

    def equals(self, other: "Term") -> "Constraint":
        return Constraint(self - other, "=")

    __radd__ = __add__
    __rmul__ = __mul__
    __array_ufunc__ = None  # a numpy number on the left hands the operation to this class

    def value(self, values: Sequence[float]) -> float:
        return self.constant + sum(factor * values[index] for index, factor in self.terms.items())


Term: TypeAlias = Linear | float


class Constraint(NamedTuple):
    """`left` compared with 0."""

    left: Linear
    sense: str


def total(parts: Iterable[Term]) -> Linear:
    """The sum, in time linear in its size. Terms that cancel leave no rounding error."""
    terms: dict[int, float] = {}
    constant = 0.0
    for part in parts:
        if isinstance(part, Linear):
            constant += part.constant
            for index, factor in part.terms.items():
                summed = terms.get(index, 0.0) + factor
                terms[index] = summed if abs(summed) > 1e-14 * abs(factor) else 0.0
        else:
            constant += float(part)
    return Linear(terms, constant)


class Program:
    """`stopped` is asked now and then while the program grows; once it says yes, `StoppedError` is raised."""

    def __init__(self, stopped: Callable[[], bool] = bool) -> None:
        self._stopped = stopped
        self.low, self.high, self.cost = array("d"), array("d"), array("d")
        self.integer = array("b")
        self.names: dict[int, str] = {}
        self.constant = 0.0
        self.row_ends, self.columns, self.factors, self.limits = array("q"), array("q"), array("d"), array("d")
        self.senses: list[str] = []
        #: A constraint without variables does not hold.
        self.contradictory = False

    def variable(self, low: float = 0.0, high: float = math.inf, *, integer: bool = False, name: str = "") -> Linear:
        """Where the bounds meet, the result is that constant. A name matters only in an exported file."""
        if low == high:
            return Linear({}, float(low))
        index = len(self.low)
        self._check(index)
        self.contradictory |= low > high
        self.low.append(low)
        self.high.append(high)
        self.cost.append(0.0)
        self.integer.append(integer)
        if name:
            self.names[index] = name
        return Linear({index: 1.0})

    def binary(self, name: str = "") -> Linear:
        return self.variable(0, 1, integer=True, name=name)

    def shortened(self, expression: Linear) -> Linear:
        """One variable for an expression that is never negative, to keep the constraints that repeat it short."""
        if len(expression.terms) < 2:
            return expression
        variable = self.variable()
        self.require(variable.equals(expression))
        return variable

    def require(self, constraint: Constraint) -> None:
        left, sense = constraint
        terms = {index: factor for index, factor in left.terms.items() if factor}
        if not terms:
            self.contradictory |= (sense != ">" and left.constant > 1e-6) or (sense != "<" and left.constant < -1e-6)
            return
        self._check(len(self.senses))
        self.columns.extend(terms)
        self.factors.extend(terms.values())
        self.row_ends.append(len(self.columns))
        self.senses.append(sense)
        self.limits.append(-left.constant)

    def charge(self, cost: Term) -> None:
        """Adds to the objective."""
        cost = cost if isinstance(cost, Linear) else Linear({}, float(cost))
        self.constant += cost.constant
        for index, factor in cost.terms.items():
            self.cost[index] += factor

    def _check(self, count: int) -> None:
        if count % 256 == 0 and self._stopped():
            raise StoppedError
