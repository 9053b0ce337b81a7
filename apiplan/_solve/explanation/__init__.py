"""Lists what a plan leaves short, and finds the causes."""
