"""Finds a table in a sheet: its header, its records, and what an export has added to them."""
