"""Which of a product's receipts are left at the origin, as the lots of the new instance."""

from collections import Counter
from dataclasses import replace

from apiplan._model import Lot, Product
from apiplan._model.limits import MAX_ID_LENGTH
from apiplan._studies.quantities import tidy
from apiplan._studies.rolling.origin import Origin
from apiplan._studies.rolling.receipts import Receipt


def left_of(receipts: list[Receipt], released: float, origin: Origin, *, by_age: bool) -> list[Receipt]:
    """The newest of them: so much that is `released`, and all that is in QC. The oldest comes first.

    Shelf life goes `by_age` alone. Where it thus has an old lot used up while that is in QC, a newer one waits for it.
    """
    in_qc = [receipt for receipt in receipts if origin.is_before(receipt.released)]
    wanted = released + sum(receipt.quantity for receipt in in_qc)
    left, used = [], []
    for receipt in sorted(receipts, key=lambda r: (not by_age and origin.is_before(r.released), r.made))[::-1]:
        quantity = min(receipt.quantity, wanted)
        wanted -= quantity
        if quantity > 0:
            left.append(replace(receipt, quantity=quantity))
        if quantity < receipt.quantity and origin.is_before(receipt.released):
            used.append(replace(receipt, quantity=receipt.quantity - quantity))
    lots = []
    for receipt in reversed(left):
        quantity = receipt.quantity
        while used and quantity > 0 and not origin.is_before(receipt.released):
            waiting = used.pop()
            share = min(quantity, waiting.quantity)
            lots.append(replace(waiting, quantity=share, made=receipt.made))
            used += [replace(waiting, quantity=waiting.quantity - share)] * (share < waiting.quantity)
            quantity -= share
        lots.append(replace(receipt, quantity=quantity))
    return lots + used


def lots_of(product: Product, receipts: list[Receipt], origin: Origin, horizon_end: float) -> list[Lot]:
    """No lot may outlast the shelf life from time 0, so one that is still being made expires a little early."""
    lots, uses, life = [], Counter[str](), product.shelf_life
    for receipt in receipts:
        released = min(origin.shifted(receipt.released), horizon_end) if origin.is_before(receipt.released) else 0.0
        expires = None if life is None else min(origin.clipped(receipt.made + life), life)
        if expires is not None and expires <= released:  # it is drawn at time 0, just as it expires
            released = origin.shifted(receipt.released)
        name = stem = receipt.id[-MAX_ID_LENGTH + 12 :]
        while name and uses[name]:
            uses[stem] += 1
            name = f"{stem} ({uses[stem]})"
        uses[name] += 1
        lots.append(Lot(name, tidy(receipt.quantity), released=released, expires=expires))
    return lots
