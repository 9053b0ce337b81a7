"""A lower bound for small plants that needs no solver. docs/bounds.md says why it is valid."""
