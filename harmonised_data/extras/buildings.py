"""Records of buildings and districts."""
