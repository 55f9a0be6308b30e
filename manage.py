#!/usr/bin/env python
"""`manage.py X` is `gaugebook X`."""

from labapp.cli import main

if __name__ == "__main__":
    main()
