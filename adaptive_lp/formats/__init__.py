"""Problems in files: MPS, and the interval text format."""
