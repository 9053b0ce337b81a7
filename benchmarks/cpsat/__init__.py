"""A peer for the benchmark, built on OR-Tools CP-SAT. It shares no code with apiplan and has its own environment:

    python -m venv .venv-cpsat && .venv-cpsat/bin/pip install -r benchmarks/cpsat/requirements.txt
    .venv-cpsat/bin/python -m benchmarks.cpsat INSTANCE.json -o PLAN.json --time-limit 60 --threads 2 --seed 0

A plant with calendars, resources or sales orders goes to the package `cmo`. What follows is about all others.

Method. A first plan comes from a randomised greedy pass (`greedy`) or, for one unit with few due dates, from a CP-SAT
lot-sizing model (`buckets`). Each thread then frees some campaigns and spare slots (`neighbourhoods`), solves the
interval model of these (`model`, `slots`, `stocks`) for about a tenth of a second, and keeps the result if the plan's
true cost (`plan`, `balances`) does not rise. Backlog over its limit has a high price until a feasible plan is found.

Simplifications. Each can cost money, and none can make a plan infeasible:

- Times lie on the decimal grid of the instance's own times, and quantities are in thousandths.
- A user draws only on makers that stay ahead of it from start to end (`pegging`).
- Orders are no variables: the model keeps the batches within what lead times and limits can supply, and the latest
  orders follow from the campaigns (`stocks`, `balances`).
- The model counts releases only at some period ends, and rounds off the cost of stock far from the hint (`stocks`).

Alternatives, as the gap to the best known cost of TI-HS 1111, 2222 and 1133 after 5 s, one run each on busy cores:

    one model of the whole plan, greedy hint, 2 workers     34 %     22 %    no plan
    neighbourhoods from the greedy plan, 1 thread           0.5 %    11 %    no plan
    neighbourhoods from bucket plans, 1 or 2 threads        0.03 %   0.01 %  3.2 %

On TI-1 and TI-2a, 0.05 s and 0.12 s for each model do equally well after 15 s.
"""
