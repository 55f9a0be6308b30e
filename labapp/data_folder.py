"""The folder that holds the embedded database and the secret key."""

import os
import secrets
import time
from contextlib import suppress
from pathlib import Path

from platformdirs import user_data_path


def default_folder(demo: bool = False) -> Path:
    return user_data_path("gaugebook-demo" if demo else "gaugebook", appauthor=False)


def open_folder() -> Path:
    folder = Path(os.environ.get("GAUGEBOOK_DATA") or default_folder()).expanduser().resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise SystemExit(
            f"Cannot use the data folder {folder}: {error.strerror}. Set GAUGEBOOK_DATA to a folder you can write to."
        ) from None
    return folder


def secret_key(folder: Path) -> str:
    path = folder / "secret-key"
    try:
        # Of two processes that start together, one creates the file and the other waits for its key.
        with suppress(FileExistsError), open(path, "x", encoding="utf-8", opener=_for_owner_only) as file:
            file.write(secrets.token_urlsafe(50))
        for _ in range(40):
            if key := path.read_text(encoding="utf-8").strip():
                return key
            time.sleep(0.05)
    except OSError as error:
        raise SystemExit(
            f"Cannot use {path}: {error.strerror}. Set GAUGEBOOK_DATA to a folder you can write to."
        ) from None
    raise SystemExit(f"{path} is empty. Delete it, and a new key will be made.")


def _for_owner_only(path: str, flags: int) -> int:
    return os.open(path, flags, 0o600)
