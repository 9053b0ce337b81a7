"""The messages and the stub of the gRPC service. scripts/generate writes the other modules here from proto/."""
