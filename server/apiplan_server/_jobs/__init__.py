"""Jobs: searches that are kept on disk, and go on after a restart."""
