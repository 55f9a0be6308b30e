"""Spreadsheets in and out. Reading a budget needs no database."""
