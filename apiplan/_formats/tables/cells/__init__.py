"""What a cell holds, as people write it and as apiplan does."""
