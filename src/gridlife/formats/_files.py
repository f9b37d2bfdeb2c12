"""Opening users' files, whatever their encoding."""

import codecs
from collections.abc import Sequence
from pathlib import Path

from gridlife.core._errors import InputError


def read_bytes(path: Path) -> bytes:
    if not path.is_file():
        raise InputError(f"{path}: {'this is not a file' if path.exists() else 'no such file'}.")
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: it cannot be read: {error.strerror}.") from None


def read_text(path: Path) -> str:
    """UTF-8, UTF-16 or else Windows-1252, with any line endings turned into newlines."""
    raw = read_bytes(path)
    encodings = ["utf-8-sig", "cp1252", "latin-1"]
    start = raw[:200]
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings.insert(0, "utf-16")
    elif start.count(0) > len(start) / 3:
        encodings.insert(
            0, "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
        )
    for encoding in encodings:
        try:
            text = raw.decode(encoding)
        except UnicodeDecodeError:
            continue
        break
    # Old editors leave NUL and end-of-file marks behind.
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\0", "").replace("\x1a", "")


def in_any_case(folder: Path, relative: str) -> Path:
    """A path as Windows would find it. Where there is none, the path as it was written."""
    written = folder / relative.replace("\\", "/")
    if written.exists():
        return written
    found = Path(written.anchor)
    for part in written.relative_to(written.anchor).parts:
        if (found / part).exists() or not found.is_dir():
            found /= part
        else:
            same = sorted(child for child in found.iterdir() if child.name.lower() == part.lower())
            found = same[0] if same else found / part
    return found if found.exists() else written


def tables_in(folder: Path, names: Sequence[str]) -> dict[str, Path]:
    """Those of the named tables that a folder has, as CSV or else as Excel."""
    paths = ((name, in_any_case(folder, name + end)) for end in (".xlsx", ".csv") for name in names)
    return {name: path for name, path in paths if path.exists()}
