"""`solve` and `improve`: options, threads, stopping and the stream of better plans."""
