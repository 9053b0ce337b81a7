"""The ways to make each product that an explanation tries."""

from collections import defaultdict

from apiplan._plant.patterns import Flow, Pattern
from apiplan._plant.plant import Plant
from apiplan._plant.recipes import partly_folded

#: By product: each pattern that makes it, with that output.
Makers = dict[int, list[tuple[Pattern, Flow]]]


def makers_of(plant: Plant) -> Makers:
    """The recipes or, where zero-wait partners combine in more ways than those show, the single processes.

    Taken singly, a stage may wait for the next. That is never slower than the chain, so what holds it up is real.
    """
    single = partly_folded(plant.tables, plant.patterns)
    patterns = [recipe.pattern for recipe in plant.recipe_list if recipe.stages[0].process not in single]
    makers: Makers = defaultdict(list)
    for pattern in patterns + [plant.patterns[process] for process in sorted(single)]:
        for flow in pattern.outputs:
            makers[flow.product].append((pattern, flow))
    return dict(makers)
