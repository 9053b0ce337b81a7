"""Solves a study's scenarios on an executor, and compares them."""
