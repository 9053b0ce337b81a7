"""Replans seeded disruptions of good plans."""
