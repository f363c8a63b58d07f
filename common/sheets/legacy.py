"""Vietnamese from before Unicode. TCVN3 and VNI are noticed but never assumed: a guess corrupts short names."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import lru_cache

from common.rules.text import TONES
from common.sheets.grid import Grid

# The answer for a file that only looks old.
AS_WRITTEN = "unicode"

TCVN3 = str.maketrans(
    "¡¢£¤¥¦§¨©ª«¬\xad®µ¶·¸¹»¼½¾ÆÇÈÉÊËÌÎÏÐÑÒÓÔÕÖ×ØÜÝÞßáâãäåæçèéêëìíîïñòóôõö÷øùúûüýþ",
    "ĂÂÊÔƠƯĐăâêôơưđàảãáạằẳẵắặầẩẫấậèẻẽéẹềểễếệìỉĩíịòỏõóọồổỗốộờởỡớợùủũúụừửữứựỳỷỹýỵ",
)
VNI_LETTERS = str.maketrans("ôöñæóòîÔÖÑÆÓÒÎ", "ơưđỉĩịỵƠƯĐỈĨỊỴ")
# VNI writes a vowel's marks as a second character: a tone, or a circumflex or breve with its tone.
VNI_MARKS = {
    **dict(zip("øûõùï", TONES, strict=True)),
    **{sign: f"\u0302{tone}" for sign, tone in zip("âàåãáä", ["", *TONES], strict=True)},
    **{sign: f"\u0306{tone}" for sign, tone in zip("êèúüéë", ["", *TONES], strict=True)},
}
VNI_PAIR = re.compile("[aeouyơư][øûõùï]|[aeo][âàåãáä]|a[êèúüéë]", re.I)
SYLLABLE = re.compile(
    "(ngh?|[cgknpt]h|tr|gi|qu|[bcdđghklmnprstvx])?"
    "(a[iouy]?|ă|â[uy]?|eo?|êu?|i[au]?|[iy]êu?|o[ioăe]?|oa[ioy]?|oeo|ôi?|ơi?|u[aiêơ]?|uây?|uôi?|uy[aêu]?"
    "|ư[aiu]?|ươ[iu]?|y)"
    "(ng|nh|ch|[cmnpt])?"
)
WORD = re.compile(r"[A-Za-z\xa1-\u036f\u1ea0-\u1ef9]+")


def from_tcvn3(text: str) -> str:
    # Capitals with a tone exist only as a second font, so "NGUYễN" was shown as "NGUYỄN".
    return WORD.sub(
        lambda word: word[0].upper() if re.search("[A-Z]", word[0][1:]) else word[0], text.translate(TCVN3)
    )


def from_vni(text: str) -> str:
    marked = VNI_PAIR.sub(
        lambda pair: pair[0][0] + VNI_MARKS[pair[0][1].lower()], text.translate(VNI_LETTERS)
    )
    return unicodedata.normalize("NFC", marked)


CONVERTERS: dict[str, Callable[[str], str]] = {"tcvn3": from_tcvn3, "vni": from_vni}


def decode_single_bytes(content: bytes, encoding: str) -> str:
    """Windows-1258, unless an older encoding fits better: then each byte is kept for `convert`."""
    raw = content.decode("latin-1")
    if encoding in CONVERTERS:
        return raw
    modern = unicodedata.normalize("NFC", content.decode("cp1258", "replace"))
    older = min(_misspelt(convert(raw[:100_000])) for convert in CONVERTERS.values())
    return raw if encoding != AS_WRITTEN and older < _misspelt(modern[:100_000]) else modern


def suspects(grid: Grid) -> list[str]:
    """Texts that are not Vietnamese as they stand, and are in an older encoding."""
    return [text for text in _accented(grid) if _is_suspect(text)]


def fits(encoding: str, texts: list[str]) -> bool:
    """Whether no other old encoding makes better Vietnamese of these texts."""
    wrong = {name: sum(_misspelt(each(text)) for text in texts[:1000]) for name, each in CONVERTERS.items()}
    return bool(texts) and wrong.get(encoding) == min(wrong.values())


def convert(grid: Grid, encoding: str) -> None:
    texts = _accented(grid)
    # Where old rows were pasted into a Unicode sheet, only what reads wrongly is old.
    if not all(map(_is_single_byte, texts)):
        texts = [text for text in texts if _is_single_byte(text) and _misspelt(text)]
    converted = {text: CONVERTERS[encoding](text) for text in texts}
    for row in grid.rows:
        row[:] = [converted.get(cell, cell) for cell in row]


def _accented(grid: Grid) -> list[str]:
    cells: Iterable[object] = (cell for row in grid.rows for cell in row)
    return list(dict.fromkeys(cell for cell in cells if type(cell) is str and not cell.isascii()))


def _is_single_byte(text: str) -> bool:
    return max(text) <= "\xff"


def _is_suspect(text: str) -> bool:
    if not _is_single_byte(text) or not (wrong := _misspelt(text)):
        return False
    return any(_misspelt(converter(text)) < wrong for converter in CONVERTERS.values())


def _misspelt(text: str) -> int:
    return sum(
        not _is_vietnamese(word) for word in WORD.findall(text) if len(word) > 1 and not word.isascii()
    )


@lru_cache(maxsize=8192)
def _is_vietnamese(word: str) -> bool:
    decomposed = unicodedata.normalize("NFD", word.lower())
    toneless = "".join(mark for mark in decomposed if mark not in TONES)
    return (
        len(decomposed) - len(toneless) <= 1
        and (word.isupper() or word[1:].islower())
        and SYLLABLE.fullmatch(unicodedata.normalize("NFC", toneless)) is not None
    )
