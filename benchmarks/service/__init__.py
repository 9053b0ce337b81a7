"""The benchmark of the gRPC server."""
