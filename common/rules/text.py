"""Vietnamese text: one normal form, searching without accents, and sorting by given name."""

import re
import unicodedata

TONES = "\u0300\u0309\u0303\u0301\u0323"
ALPHABET = "aăâbcdđeêfghijklmnoôơpqrstuưvwxyz"
INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200c\u200d\u2060\u00ad"))
# Open syllables in oa, oe and uy take the tone on either vowel: hoà or hòa. "Quý" has one spelling.
TONE_ON_SECOND_VOWEL = re.compile(f"(o(?=[ae])|(?<!q)u(?=y))([aey])([{TONES}])(?![a-z\u0300-\u036f])", re.I)


def tidy(text: str) -> str:
    """Composed accents, single spaces, nothing invisible. The spelling stays as it was typed."""
    return " ".join(unicodedata.normalize("NFC", text.translate(INVISIBLE)).split())


def normal_form(text: str) -> str:
    """For comparing where accents count: `Hoà` equals `hòa`, and `Ô` differs from `O`."""
    decomposed = unicodedata.normalize("NFD", tidy(text).casefold())
    return unicodedata.normalize("NFC", TONE_ON_SECOND_VOWEL.sub(r"\1\3\2", decomposed))


def unaccented(text: str) -> str:
    decomposed = unicodedata.normalize("NFD", text.replace("đ", "d").replace("Đ", "D"))
    return "".join(letter for letter in decomposed if not unicodedata.combining(letter))


def has_words(text: str, words: str) -> bool:
    """Whether each word occurs in the text, accents and case aside."""
    wanted = folded(words).split()
    within = folded(text) if wanted else ""
    return all(word in within for word in wanted)


def folded(text: str) -> str:
    """For searching: no accents, no case."""
    return unaccented(tidy(text)).casefold()


def name_sort_key(full_name: str) -> str:
    """Given name first, in the Vietnamese alphabet. All digits, so that any database sorts it alike."""
    words = normal_form(full_name).split()
    return "".join(_word_key(word) for word in words[-1:] + words[:-1])


def _word_key(word: str) -> str:
    decomposed = unicodedata.normalize("NFD", word)
    tone = next((TONES.index(mark) + 1 for mark in decomposed if mark in TONES), 0)
    letters = unicodedata.normalize("NFC", "".join(mark for mark in decomposed if mark not in TONES))
    return "".join(f"{ALPHABET.find(letter) + 11}" for letter in letters) + f"0{tone}"
