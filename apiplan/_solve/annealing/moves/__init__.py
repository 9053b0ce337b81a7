"""The moves of the annealer. Each edits the state around one lot, and returns false if it does not apply."""
