import os
import secrets
import threading
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import OperationalError

from ... import server
from ...errors import RefusalError
from ...jobs import runner
from ...services import setup


class Command(BaseCommand):
    help = "Migrate the database and serve Gaugebook."

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        # The demo's folder is chosen from the word --demo before settings load, so --dem must not pass.
        return super().create_parser(prog_name, subcommand, allow_abbrev=False, **kwargs)

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--demo", action="store_true", help="load and serve an example lab")
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on")
        parser.add_argument("--workers", type=int, default=1, help="web server processes")

    def handle(self, *_: Any, demo: bool, host: str, port: int, workers: int, **__: Any) -> None:
        try:
            server.require_free(host, port)
        except (OSError, OverflowError) as error:
            raise CommandError(f"Cannot listen on {host}:{port} ({error}). Choose another with --port.") from None
        try:
            call_command("migrate", verbosity=0, interactive=False)
        except OperationalError as error:
            raise CommandError(f"Cannot use the database: {error}\nCheck DATABASE_URL or GAUGEBOOK_DATA.") from None
        address = f"http://{f'[{host}]' if ':' in host else host}:{port}/"
        lines = [f"Gaugebook is running at {address}", f"  Data:     {settings.DATA_FOLDER}"]
        if demo:
            lines += self.load_demo()
        elif setup.is_needed():
            lines.append(f"  Set up:   {address}setup/?code={setup.setup_code()}")
        threading.Thread(target=runner.loop, daemon=True).start()
        server.serve(host, port, workers, on_ready=lambda: print(*lines, "Press Ctrl+C to stop.", sep="\n", flush=True))

    def load_demo(self) -> list[str]:
        password = os.environ.get("GAUGEBOOK_DEMO_PASSWORD") or secrets.token_hex(6)
        print("Preparing the example lab…", flush=True)
        try:
            users = setup.load_demo(password)
        except RefusalError as error:
            raise CommandError(str(error)) from None
        runner.run_due()
        return [f"  Users:    {', '.join(user.username for user in users)}", f"  Password: {password}"]
