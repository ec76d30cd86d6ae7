"""Read the files that people save, whatever the editor did to them."""

import codecs
import os
import re
import unicodedata
from pathlib import Path

from capax_kinematics.errors import CapaxError
from capax_kinematics.language import tr, translatable

#: The largest robot file, calibration file or text table. Real ones are a few kB.
MAX_TEXT_BYTES = 256 * 1024
#: The largest URDF, xacro file or workbook.
MAX_FILE_BYTES = 4 * 1024 * 1024

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16's, with which it starts
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
#: The system's usual reasons for not opening a file, which are entered in the catalogue here.
_REASONS = (
    translatable("No such file or directory"),
    translatable("Permission denied"),
    translatable("Is a directory"),
    translatable("Not a directory"),
    translatable("File name too long"),
)
_INVISIBLE = "[\ufeff\u200b\u200e\u200f\u2060]|\x1b\\[[0-9;]{0,20}m"  # marks, a terminal's colours


def read_text(path: str | os.PathLike[str], limit: int = MAX_TEXT_BYTES) -> str:
    """Return the text of a file of at most `limit` bytes, as `decode` gives it."""
    return decode(read_bytes(path, limit), str(path))


def read_bytes(path: str | os.PathLike[str], limit: int) -> bytes:
    """Return the contents of a file of at most `limit` bytes."""
    try:
        with Path(path).expanduser().open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise CapaxError(
            tr("Cannot read {path}: {reason}.", path=path, reason=tr(str(error.strerror)))
        ) from error
    except (ValueError, RuntimeError) as error:
        raise CapaxError(
            tr("Cannot read {path}: that is no file name.", path=repr(str(path)))
        ) from error
    check_size(data, limit, str(path))
    return data


def check_size(data: bytes, limit: int, source: str) -> None:
    """Refuse more than `limit` bytes."""
    if len(data) > limit:
        raise CapaxError(
            tr(
                "{source} is too large: the limit for such a file is {most} kB.",
                source=source,
                most=limit // 1024,
            )
        )


def decode(data: bytes, source: str) -> str:
    """Decode UTF-8, UTF-16, UTF-32 or code page 1252, and end every line with a line feed."""
    refusal = tr(
        "{source} is not text in UTF-8, UTF-16 or code page 1252. Save it as UTF-8.", source=source
    )
    try:
        text = _decoded(data)
    except UnicodeError:
        raise CapaxError(refusal) from None
    text = re.sub("\r{0,2}\n|[\r\f\v\x85\u2028\u2029]", "\n", text.rstrip("\x1a\0"))
    text = re.sub(_INVISIBLE, "", text)
    if re.search("[\0-\x08\x0e-\x1f]", text):
        raise CapaxError(refusal)
    return unicodedata.normalize("NFC", text)


def _decoded(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    # Unmarked UTF-16 shows by its ASCII characters, whose high byte is zero.
    for high_bytes, encoding in ((data[1::2], "utf-16-le"), (data[::2], "utf-16-be")):
        if high_bytes.count(0) > len(data) / 4:
            return data.decode(encoding)
    # What is not UTF-8 is code page 1252, which also suits a file that was edited in both.
    return re.sub(
        "[\udc80-\udcff]+",
        lambda stray: stray[0].encode(errors="surrogateescape").decode("cp1252"),
        data.decode(errors="surrogateescape"),
    )
