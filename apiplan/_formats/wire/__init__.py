"""Converts between the library's types and the protobuf messages, for the server and the Python client."""
