"""The report: one HTML file that shows a plan and needs no network."""
