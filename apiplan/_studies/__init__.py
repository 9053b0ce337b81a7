"""Questions that build on the search: replanning and scenarios."""
