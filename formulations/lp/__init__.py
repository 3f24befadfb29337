"""From Pyomo expressions to a matrix, and from the matrix to a solver."""
