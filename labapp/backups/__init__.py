"""One file that holds a whole lab, and opens on either database in any later release."""
