"""Decodes a file's bytes."""

import re

from nightcast.charsets import evident_encoding
from nightcast.errors import DataError
from nightcast.sources.files.grid import NoTableError

# Not cp949 for Korean: it accepts nearly any Japanese or Chinese text too.
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "euc_kr", "cp950", "gb18030"]
_WORD_IN_ANOTHER_SCRIPT = re.compile(rb"[\x80-\xff]{3}")
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x19]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_SAMPLE_LENGTH = 100_000


def decode(data: bytes, stated: str | None) -> tuple[str, str | None]:
    """The text, without a byte-order mark and with "\\n" for line ends, and a remark on a guess."""
    encoding = stated or evident_encoding(data) or _likely_encoding(data)
    try:
        text = data.decode(encoding, "strict" if stated else "surrogateescape")
    except UnicodeError as error:
        raise DataError(
            f"It is not valid {encoding} text. Save it as UTF-8, or name its encoding, "
            'as in encoding = "cp1250".'
        ) from error
    if not text.isascii():
        text = _STRAY_BYTE.sub(_as_windows_letter, text)
    if _CONTROL_CHARACTER.search(text, 0, _SAMPLE_LENGTH):
        raise NoTableError("It is not text, a workbook, Parquet or Stata. Save it as CSV.")
    text = text.replace("\ufeff", "").replace("\u200b", "").removesuffix("\x1a")
    is_guess = not stated and not encoding.startswith("utf")
    remark = f"encoding taken to be {encoding}" if is_guess else None
    return text.replace("\r\n", "\n").replace("\r", "\n"), remark


def _as_windows_letter(stray: re.Match[str]) -> str:
    return stray[0].encode("ascii", "surrogateescape").decode("cp1252", "replace")


def _likely_encoding(data: bytes) -> str:
    if data.isascii():
        return "utf-8"
    # A byte pasted in from another file does not outvote the letters that are valid UTF-8.
    text = data.decode("utf-8", "surrogateescape")
    n_stray = len(_STRAY_BYTE.findall(text))
    n_valid = len(text) - len(text.encode("ascii", "ignore")) - n_stray
    return "utf-8" if n_valid > 2 * n_stray else _code_page(data)


def _code_page(data: bytes) -> str:
    """A table has too few words to tell Latin code pages apart, so they get the commonest."""
    if not _WORD_IN_ANOTHER_SCRIPT.search(data):
        return "cp1252"
    from charset_normalizer import from_bytes

    words = b"\n".join([line for line in data.splitlines() if not line.isascii()][:1000])
    match = from_bytes(words, cp_isolation=[*_OTHER_SCRIPTS, "cp1252"]).best()
    return match.encoding if match else "cp1252"
