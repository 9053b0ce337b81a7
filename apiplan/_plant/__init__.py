"""The instance as arrays: periods, patterns of campaigns, folded recipes and cost rates."""
