"""The evaluator that judges every plan which leaves the product. It shares no code with the search.

`timing` says when each batch runs, and `ledger` what it moves. Each rule is a function over these two, in a file of its
own, and `evaluation` lists the rules. Products, processes, units and campaigns are numbered as the input lists them.
"""
