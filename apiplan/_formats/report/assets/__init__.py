"""The markup, styles and scripts that are inlined into pages."""
