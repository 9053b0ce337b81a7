"""Bytes and JSON from and to files, and what format a path stands for."""
