"""An instance from its tables and as tables, with the shorthands that people type."""
