"""Searches for the smallest systems on which two formulations differ."""
