"""Uncertainty budgets: the engine, their revisions, the editor and the API."""
