"""The gRPC planning server. Its interface is the command `apiplan-server` and the protos; all modules are private."""
