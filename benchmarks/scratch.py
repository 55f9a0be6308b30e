"""Django, set up on a data folder that is thrown away. Import this before any model."""

import atexit
import os
import shutil
import tempfile

import django
from django.core.management import call_command
from django.test import Client

FOLDER = tempfile.mkdtemp(prefix="gaugebook-bench-")
PASSWORD = "a-password-for-benchmarks"

atexit.register(shutil.rmtree, FOLDER, ignore_errors=True)
os.environ |= {"GAUGEBOOK_DATA": FOLDER, "DJANGO_SETTINGS_MODULE": "labapp.settings"}
for name in ("DATABASE_URL", "REDIS_URL", "GAUGEBOOK_HOSTS", "GAUGEBOOK_HTTPS"):  # never a real lab's
    os.environ.pop(name, None)
django.setup()


def demo_pages() -> Client:
    """The example lab, as its metrologist sees it."""
    from labapp.services.setup import load_demo

    call_command("migrate", verbosity=0)
    client = Client(headers={"Host": "localhost"})
    client.force_login(load_demo(PASSWORD)[0], "django.contrib.auth.backends.ModelBackend")
    return client
