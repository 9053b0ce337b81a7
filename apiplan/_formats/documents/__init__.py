"""Instances, plans, events and scenarios from and to a path of any format, and the template."""
