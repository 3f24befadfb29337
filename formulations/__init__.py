"""The plug-in interface, the way to the solver, and one package per framework."""
