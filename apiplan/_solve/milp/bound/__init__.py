"""The lower bound on cost (6.4.4): relaxations of the plant, from coarse to fine."""
