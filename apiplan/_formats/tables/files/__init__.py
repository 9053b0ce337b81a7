"""Sheets from and to workbooks, CSV files and data frames."""
