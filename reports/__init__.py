"""What leaves the lab: PDF reports."""
