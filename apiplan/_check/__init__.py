"""The evaluator that judges every plan which leaves the product."""
