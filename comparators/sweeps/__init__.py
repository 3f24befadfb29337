"""Many solves of one scenario with changed values: in processes or on a cluster, and resumable."""
