"""Plans again after a disruption or around pins, and compares plans."""
