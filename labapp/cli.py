"""The `gaugebook` command."""

import io
import os
import sys
from importlib.metadata import version

from django.core.management import execute_from_command_line, load_command_class

from .data_folder import default_folder
from .releases import UnusableDatabaseError

USAGE = """\
Usage: gaugebook COMMAND [options]

  serve      start Gaugebook; --demo loads an example lab
  evaluate   print the table or the result of a budget file
  token      print a new API token for a user
  verify     check the audit trail and every frozen hash
  validate   run the published examples here, and write the report
  backup     save everything to one file
  restore    load such a file into an empty database
  sweep      keep sending overdue jobs to Celery workers

For a lost password or phone there are `changepassword USER` and `removefactor USER`.
`gaugebook COMMAND --help` says more, and `gaugebook help` adds Django's own commands."""


def main() -> None:
    arguments = ["gaugebook", *sys.argv[1:]]
    command = arguments[1] if len(arguments) > 1 else "--help"
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")  # a Windows pipe would choke on ν and √
    if command in ("--help", "-h"):
        print(USAGE)
    elif command == "--version":
        print(version("gaugebook"))
    elif command == "evaluate":
        # Without settings, so that it creates no data folder and opens no database.
        load_command_class("budgets", "evaluate").run_from_argv(arguments)
    else:
        if command == "serve" and "--demo" in arguments and not os.environ.get("GAUGEBOOK_DATA"):
            os.environ["GAUGEBOOK_DATA"] = str(default_folder(demo=True))
        os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labapp.settings")
        try:
            execute_from_command_line(arguments)
        except UnusableDatabaseError as error:  # from one of Django's own commands
            raise SystemExit(str(error)) from None
