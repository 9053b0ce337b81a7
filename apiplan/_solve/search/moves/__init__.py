"""The changes that the search tries. Each has the signature `Move` of state.pxd."""
