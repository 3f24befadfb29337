"""Solve one energy system in several formulations and explain the differences."""
