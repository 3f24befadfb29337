"""Rules that several frameworks share, and the parts that the others are made of."""
