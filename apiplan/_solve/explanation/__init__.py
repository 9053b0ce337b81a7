"""Lists what a plan leaves short and what becomes of its sales orders, and finds the causes."""
