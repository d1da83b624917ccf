"""The one place that reads and decodes users' files."""

import codecs
import os
import stat

from qbxgen.errors import QbxError
from qbxgen.support.limits import MAX_FILE_BYTES

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


def read_text(path: str | os.PathLike[str], encoding: str | None = None) -> str:
    """The text of a file, with no byte-order mark and with every line ending in a bare newline."""
    return decode(read_bytes(path), str(path), encoding)


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """The content of a regular file of at most `MAX_FILE_BYTES`."""
    try:
        mode = os.stat(path).st_mode
        if not stat.S_ISREG(mode):  # opening a pipe would wait for ever
            kind = "a folder" if stat.S_ISDIR(mode) else "a pipe or a device"
            raise QbxError(f"{path} is {kind}; give the path of a file")
        with open(path, "rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise QbxError(f"{path}: there is no such file; check the name and the folder") from None
    except (OSError, ValueError) as error:
        raise QbxError(f"{path} cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if len(data) > MAX_FILE_BYTES:
        raise QbxError(f"{path} is larger than the limit of {MAX_FILE_BYTES >> 20} MB; save less in it")
    return data


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    """Decode by the byte-order mark, else by `encoding`, else as UTF-16, UTF-8 or Windows-1252."""
    marked = next((codec for mark, codec in _MARKS.items() if data.startswith(mark)), None)
    codec = marked or encoding or _unmarked_utf16(data)
    try:
        text = data.decode(codec) if codec else _narrow(data)
    except UnicodeError as error:
        raise QbxError(f"{name} is not valid {codec} ({error}); save it again as UTF-8") from None
    except (LookupError, TypeError, ValueError):
        raise QbxError(f"encoding must name a text encoding, such as 'cp1251', not {encoding!r}") from None
    text = text.replace("\ufeff", "").rstrip("\0\x1a")  # DOS programs end a file with Ctrl-Z
    if "\0" in text:
        raise QbxError(f"{name} holds binary data, not text; export it as plain text")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and Latin letters leave every other byte zero."""
    head = data[:4096].rstrip(b"\0")
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) <= len(head) / 8:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _narrow(data: bytes) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")
