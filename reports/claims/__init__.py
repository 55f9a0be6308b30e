"""What a claim says, and whether its budgets bear it out."""
