"""The peer for a contract manufacturer like `cmo-small`, with calendars, pools, crews, changeovers and sales orders.

Method. Randomised greedy passes give a first plan (`greedy`, `bookings`). Each thread then frees some campaigns and
adds optional ones (`neighbourhoods`), solves the interval model of these (`model`, `slots`, `equipment`, `stocks`,
`sales`) for a quarter of a second, and keeps the result if the plan's true cost (`plan`) does not rise. Pauses are
exact: each moment is a variable both in working time and on the clock (`hours`). What is firm has a high price until
a feasible plan is found.

It takes whole hours and quantities, and routes that neither branch nor meet. It refuses other plants (`plant`).

Restrictions. Each can cost money, and none can make a plan infeasible:

- Campaigns of one process do not overlap, even on different units. None starts in a pause.
- Unbroken batches start a whole number of batch times after a pause.
- A user draws only on makers that have ended or stay well ahead of it. No intermediate may expire.
- An order is shipped when it is due, or at one of the next three due dates or period ends of its product.
- Purchases are the latest that serve the campaigns.
"""

from benchmarks.cpsat.cmo.plan import Plan
from benchmarks.cpsat.cmo.plant import Plant, applies
from benchmarks.cpsat.cmo.search import Search

__all__ = ["Plan", "Plant", "Search", "applies"]
