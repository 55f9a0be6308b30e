"""Environment variables that can be mistyped. A bad one ends the command with its cure, and shows no password."""

import os
import warnings
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlencode

import environ
from django.core.exceptions import ImproperlyConfigured

REDIS_CURE = (
    "Use the host name that is on the certificate. If your own authority signed it, "
    "end REDIS_URL with ?ssl_ca_certs= and the path of that authority's PEM file."
)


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
    return found | {"ENGINE": "labapp.postgresql"} if found["ENGINE"].endswith("postgresql") else found


def redis() -> str:
    return ";".join(map(_verifying, os.environ.get("REDIS_URL", "").strip().split(";")))  # Celery's list of fallbacks


def _verifying(url: str) -> str:
    """Left to itself, Celery takes any certificate. Options in the URL override its settings, so they go there."""
    scheme, _, rest = url.partition("://")
    if scheme.lower() != "rediss":
        return url
    place, _, query = rest.partition("?")
    checks = {"ssl_cert_reqs": "required", "ssl_check_hostname": "true"}
    options = checks | dict(parse_qsl(query))
    for name, wanted in checks.items():
        if options[name].lower().removeprefix("cert_") != wanted:
            raise SystemExit(f"REDIS_URL turns off the check of Redis's certificate. Remove its {name}. {REDIS_CURE}")
    for name in ("ssl_ca_certs", "ssl_certfile", "ssl_keyfile"):
        if name in options and not Path(options[name]).is_file():
            raise SystemExit(f"REDIS_URL has {name}={options[name]}, and there is no such file. Give its full path.")
    return f"rediss://{place}?{urlencode(options | checks)}"
