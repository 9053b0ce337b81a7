"""Which products share a colour."""

from apiplan._model import Instance

#: The length of the palette in gantt-figure.js.
COLOURS = 7


def colour_groups(instance: Instance) -> dict[str, int]:
    """A number for each main product. Where they outnumber the colours, those of one chain of recipes share theirs."""
    mains = dict.fromkeys(process.outputs[0].product for process in instance.processes if process.outputs)
    leaders = {product: product for product in mains}

    def leader(product: str) -> str:
        while leaders[product] != product:
            leaders[product] = leaders[leaders[product]]
            product = leaders[product]
        return product

    for process in instance.processes:
        for flow in process.inputs if process.outputs else ():
            if flow.product in mains:
                leaders[leader(flow.product)] = leader(process.outputs[0].product)
    chains = {head: number for number, head in enumerate(dict.fromkeys(map(leader, mains)))}
    if len(mains) <= COLOURS or len(chains) == 1:
        return {product: number for number, product in enumerate(mains)}
    return {product: chains[leader(product)] for product in mains}
