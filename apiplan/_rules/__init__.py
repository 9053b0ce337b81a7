"""The rules as the search sees them: stock ledgers, orders, shelf life, shutdowns and changeovers."""
