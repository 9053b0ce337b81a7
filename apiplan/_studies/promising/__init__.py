"""Answers whether one more sales order can be shipped by a date, at no harm to any other."""
