"""The terminology, the Scenario, and the readers and writers that translate to and from it."""
