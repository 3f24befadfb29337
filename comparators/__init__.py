"""Run formulations side by side, audit their results and explain the gaps."""
