"""Questions that are asked of a plant or a plan: explanations, replanning and scenarios."""
