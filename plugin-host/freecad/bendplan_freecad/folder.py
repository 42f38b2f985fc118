"""The files that the add-on keeps in the watched folder: a part, and its lines of the part's sidecar."""

from __future__ import annotations

import json
import os
import re
import uuid
from pathlib import Path

#: Ends each sidecar line that is the add-on's to replace.
_MARK = "  # set by FreeCAD"


def part_name(document: str, feature: str, extension: str) -> str:
    """A name that every platform allows, and that the agent takes for no hidden or backup file."""
    return re.sub(r"[^\w-]+", "_", f"{document}-{feature}") + extension


def put(path: Path, content: bytes, settings: dict[str, str | float]) -> None:
    """Saves the part with its settings."""
    _update_sidecar(path, settings)
    _replace(path, content)


def withdraw(path: Path) -> None:
    """Removes the part, so that the agent removes its program."""
    path.unlink(missing_ok=True)
    _update_sidecar(path, {})


def _update_sidecar(part: Path, settings: dict[str, str | float]) -> None:
    """Keeps the lines that a person wrote, such as constraints. A key among them wins."""
    path = part.with_name(part.name + ".toml")
    old = path.read_text(encoding="utf-8-sig") if path.exists() else ""
    theirs = [line for line in old.splitlines() if not line.endswith(_MARK)]
    ours = [
        f"{key} = {json.dumps(value, ensure_ascii=False)}{_MARK}"
        for key, value in settings.items()
        if not any(re.match(rf"\s*{key}\s*=", line) for line in theirs)
    ]
    new = "".join(line + "\n" for line in ours + theirs)
    if not new:
        path.unlink(missing_ok=True)
    elif new != old:
        _replace(path, new.encode())


def _replace(path: Path, content: bytes) -> None:
    """By a rename, so that the agent never reads half a file."""
    temporary = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        temporary.write_bytes(content)
        os.replace(temporary, path)
    finally:
        temporary.unlink(missing_ok=True)
