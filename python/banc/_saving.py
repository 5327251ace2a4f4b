"""Files that appear whole or not at all."""

import contextlib
import os
import shutil

from . import _options


def extension_of(path: _options.Path) -> str:
    return os.path.splitext(_options.path(path))[1].lstrip(".").lower()


def save(path: _options.Path, text: str) -> None:
    """A link is followed and stays a link. A device or a pipe is added to."""
    name = _options.path(path)
    if os.path.exists(name) and not os.path.isfile(name):
        with open(name, "a", encoding="utf-8", newline="") as stream:
            stream.write(text)
        return
    target = os.path.realpath(name)
    if not os.path.isdir(os.path.dirname(target)):
        raise FileNotFoundError(f"cannot write {name}: its folder does not exist")
    unfinished = os.path.join(os.path.dirname(target), f".banc-{os.urandom(6).hex()}")
    try:
        with open(unfinished, "x", encoding="utf-8", newline="") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        if os.path.exists(target):
            shutil.copymode(target, unfinished)
        os.replace(unfinished, target)
    finally:
        with contextlib.suppress(FileNotFoundError):
            os.remove(unfinished)
