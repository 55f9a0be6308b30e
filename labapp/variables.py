"""Environment variables that can be mistyped. A bad one ends the command with its cure, and shows no password."""

import os
import warnings
from typing import Any

import environ
from django.core.exceptions import ImproperlyConfigured


def whole_number(name: str, default: int) -> int:
    text = os.environ.get(name, "").strip() or str(default)
    if not (text.isdecimal() and len(text) < 10 and int(text)):
        raise SystemExit(f"{name} is “{text}”. Write a whole number above zero, such as {default}.")
    return int(text)


def database() -> dict[str, Any] | None:
    if not (url := os.environ.get("DATABASE_URL", "").strip()):
        return None
    try:
        with warnings.catch_warnings(action="ignore"):  # they quote the URL
            found: dict[str, Any] = environ.Env.db_url_config(url)
    except (ValueError, ImproperlyConfigured):
        found = {}
    # An @ in the name is what a / in the password leaves.
    if not found.get("ENGINE", "").endswith(("postgresql", "sqlite3")) or "@" in found["NAME"]:
        raise SystemExit(
            "DATABASE_URL cannot be read. Write it as postgres://user:password@host/name, "
            "with any / ? # @ or % in the password percent-encoded (%2F for /)."
        )
    return found
