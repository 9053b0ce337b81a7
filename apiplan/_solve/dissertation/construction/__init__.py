"""Builds plans from nothing: the opening heuristic of section 6.2 of the dissertation."""
