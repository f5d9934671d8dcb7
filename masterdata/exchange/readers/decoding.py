"""From a file's bytes to its text."""

import codecs
import re

from masterdata.exchange.files import Upload
from masterdata.exchange.report import Place, Report, UnreadableError

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{1,80}encoding=["']([\w-]+)""")
# Western words have an accent here and there. Other scripts, misread, have them in runs.
_OTHER_SCRIPT = re.compile(r"[^\x00-\x7f\xa0]{4}")
_ADVICE = "Save it as UTF-8, or name its encoding."


def decode(upload: Upload, encoding: str, report: Report) -> str:
    """A byte-order mark decides, then `encoding`, then what XML declares, UTF-8 and cp1252."""
    data = upload.data
    chosen = _marked(data) or encoding or _declared(data)
    try:
        return data.decode(chosen or "utf-8")
    except UnicodeDecodeError as error:
        place = Place(upload.name, data.count(b"\n", 0, error.start) + 1)
        byte = f"0x{data[error.start]:02X}"
    except (LookupError, ValueError):
        raise UnreadableError(
            Place(upload.name), f"There is no encoding '{chosen}'.", "encoding"
        ) from None
    if chosen:
        raise UnreadableError(place, f"The byte {byte} is not {chosen}. {_ADVICE}", "encoding")
    western = data.decode("cp1252", errors="replace")
    partly_utf8 = not data.decode("utf-8", errors="ignore").isascii()
    if partly_utf8 or "\ufffd" in western or _OTHER_SCRIPT.search(western):
        cause = f"The byte {byte} is not UTF-8, and the file does not look like cp1252 either."
        raise UnreadableError(place, f"{cause} {_ADVICE}", "encoding")
    word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", western)
    assert word
    report.warn(place, f"The file is not UTF-8, so it was read as cp1252: check '{word[0]}'.")
    return western


def _marked(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark shows in the zero bytes of its first letters.
    if data[1:8:2] == bytes(4) and 0 not in data[0:8:2]:
        return "utf-16-le"
    return "utf-16-be" if data[0:8:2] == bytes(4) and 0 not in data[1:8:2] else ""


def _declared(data: bytes) -> str:
    found = _DECLARED.match(data)
    declared = found[1].decode() if found else ""
    # Editors save as UTF-8 or cp1252 and leave a declaration of UTF-8 or UTF-16 as it was.
    return "" if declared.lower().startswith("utf") else declared
