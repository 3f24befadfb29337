"""The sections of a comparison's report. Each turns a View into blocks."""
