"""Between the editor's cells and the budget document."""
