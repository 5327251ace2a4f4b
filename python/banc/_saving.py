"""Files that appear whole or not at all."""

import contextlib
import os
import shutil
from collections.abc import Sequence

from . import _native, _options
from ._errors import usage_error
from ._jobs import value_of


def implied_format(path: _options.Path) -> str | None:
    return value_of(_native.implied_format(_options.path(path)))


def check_name(path: _options.Path, format: str, sources: Sequence[str] = ()) -> None:
    """Refuses a name that says another format, and any of the `sources` that the model was read from."""
    name = _options.path(path)
    value_of(_native.check_file_name(name, format))
    if os.path.isfile(name) and any(os.path.isfile(source) and os.path.samefile(name, source) for source in sources):
        raise usage_error(f"this would replace {name}, which the model was read from", "save it under another name")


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
