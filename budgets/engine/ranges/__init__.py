"""A budget across a range of sizes."""
