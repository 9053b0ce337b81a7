"""Links the users of each product in a plan to its sources."""
