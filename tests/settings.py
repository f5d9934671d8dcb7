"""The product's settings, on a folder of their own and with quick password hashes."""

import atexit
import os
import shutil
import tempfile

os.environ["PLANLOOM_DATA_DIR"] = tempfile.mkdtemp(prefix="planloom-tests-")
atexit.register(shutil.rmtree, os.environ["PLANLOOM_DATA_DIR"], ignore_errors=True)
os.environ["PLANLOOM_QUEUE"] = f"planloom-tests-{os.getpid()}"

from planner.settings import *  # noqa: E402, F403
from planner.settings import DATA_DIR, DATABASES  # noqa: E402

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True

if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file, so that worker processes can share it.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}
