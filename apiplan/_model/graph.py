"""Strongly connected components."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def components(roots: Iterable[Node], needs: Callable[[Node], Iterable[Node]]) -> list[list[Node]]:
    """The groups of nodes that all need each other, among those that `roots` lead to, each after those it needs.

    This is Tarjan's algorithm with a stack of its own, since recipe chains can be deeper than Python's.
    """
    found: list[list[Node]] = []
    waiting: list[Node] = []
    low: dict[Node, int] = {}
    placed: set[Node] = set()
    for root in roots:
        if root in low:
            continue
        low[root] = 0
        waiting.append(root)
        trail = [(root, 0, iter(needs(root)))]
        while trail:
            node, position, others = trail[-1]
            for other in others:
                if other not in low:
                    low[other] = len(waiting)
                    trail.append((other, len(waiting), iter(needs(other))))
                    waiting.append(other)
                    break
                if other not in placed:
                    low[node] = min(low[node], low[other])
            else:
                trail.pop()
                if low[node] == position:
                    found.append(waiting[position:])
                    placed.update(waiting[position:])
                    del waiting[position:]
                else:
                    parent = trail[-1][0]
                    low[parent] = min(low[parent], low[node])
    return found
