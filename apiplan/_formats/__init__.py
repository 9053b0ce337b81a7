"""Documents as JSON, tables, protobuf messages and reports."""
