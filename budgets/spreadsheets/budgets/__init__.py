"""Budgets from spreadsheets, and back."""
