"""The compiled core: the instance as arrays, unit timelines, stock ledgers, orders, cost and the evaluator."""
