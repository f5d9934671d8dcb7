"""Reads settings from the environment. docs/deployment.md lists the variables."""

import contextlib
import os
import secrets
import tempfile
from datetime import time
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured

ROOT = Path(__file__).resolve().parent.parent
IN_CHECKOUT = (ROOT / "manage.py").exists()


def flag(name: str, *, default: bool = False) -> bool:
    text = os.environ.get(name, "").strip().lower()
    if not text:
        return default
    if text in {"1", "true", "yes", "on"}:
        return True
    if text in {"0", "false", "no", "off"}:
        return False
    raise ImproperlyConfigured(f"{name} is {text!r}: use true or false")


def count(name: str, default: int) -> int:
    text = os.environ.get(name, "").strip()
    if not text:
        return default
    if not text.isdecimal() or int(text) < 1:
        raise ImproperlyConfigured(f"{name} is {text!r}: use a whole number above 0")
    return int(text)


def time_of_day(name: str) -> time | None:
    text = os.environ.get(name, "").strip()
    try:
        return time.fromisoformat(text.zfill(5)).replace(tzinfo=None) if text else None
    except ValueError:
        raise ImproperlyConfigured(f"{name} is {text!r}: use a time such as 02:30") from None


def names(name: str) -> list[str]:
    return [part.strip() for part in os.environ.get(name, "").split(",") if part.strip()]


def data_dir() -> Path:
    """The folder for the embedded database, the secret key and compiled code."""
    if chosen := os.environ.get("PLANLOOM_DATA_DIR"):
        folder = Path(chosen).expanduser()
    elif IN_CHECKOUT:
        folder = ROOT / "var"
    else:
        folder = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share") / "planloom"
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        message = f"{folder}: {error.strerror}. Set PLANLOOM_DATA_DIR to a folder for the data."
        raise ImproperlyConfigured(message) from None
    return folder.resolve()


def secret_key(folder: Path) -> str:
    """The key from the environment, or else one that is generated once and kept in `folder`."""
    if key := os.environ.get("PLANLOOM_SECRET_KEY"):
        return key
    path = folder / "secret-key"
    if not path.exists():
        # Linking a finished file lets processes that start together agree on one key.
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft:
            draft.write(secrets.token_urlsafe(64))
            draft.flush()
            with contextlib.suppress(FileExistsError):
                os.link(draft.name, path)
    return path.read_text().strip()
