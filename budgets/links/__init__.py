"""The bridge from lab records to the engine: links, and the rows and budgets that are made from them."""
