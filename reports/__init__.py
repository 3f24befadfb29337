"""HTML pages and tables made from a comparison."""
