"""For the tests of a plug-in: generated systems, and the suite that every formulation passes."""

from comparators.conformance.suite import ConformanceError, check_conformance
from comparators.generation.core import common_core
from comparators.generation.features import FEATURES
from comparators.generation.systems import scenarios

__all__ = ["FEATURES", "ConformanceError", "check_conformance", "common_core", "scenarios"]
