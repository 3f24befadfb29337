"""Records of whole energy systems."""
