"""Hypothesis is seeded and quick, unless HYPOTHESIS_PROFILE=deep asks for more."""

import os

from hypothesis import HealthCheck, settings

# A solve takes as long as the machine lets it, so no example has a deadline.
UNHURRIED = settings(deadline=None, suppress_health_check=[HealthCheck.too_slow])
settings.register_profile("quick", UNHURRIED, max_examples=20, derandomize=True, database=None)
settings.register_profile("deep", UNHURRIED, max_examples=400, derandomize=False, print_blob=True)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))
