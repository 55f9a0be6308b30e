import atexit
import os
import shutil
import tempfile

os.environ["GAUGEBOOK_DATA"] = tempfile.mkdtemp(prefix="gaugebook-tests-")
os.environ.pop("REDIS_URL", None)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the other cores are running tests too
atexit.register(shutil.rmtree, os.environ["GAUGEBOOK_DATA"], ignore_errors=True)

from labapp.settings import *  # noqa: E402, F403
from labapp.settings import DATA_FOLDER, DATABASES  # noqa: E402

if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file, because tests of races need real locks between connections.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_FOLDER / "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF; PRAGMA temp_store=MEMORY"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # or each test client would index the static files
