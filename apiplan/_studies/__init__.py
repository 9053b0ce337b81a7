"""What builds on plans and the search: replanning, rolling, promising, scenarios, tracing and the hand-over."""
