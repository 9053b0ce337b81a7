"""The rules as the search sees them: those of time, stock, orders, sales, units and resources."""
