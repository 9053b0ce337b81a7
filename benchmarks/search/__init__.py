"""The benchmark that judges a change to the search: each of its targets, met or missed."""
