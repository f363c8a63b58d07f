"""Numbers in Vietnamese words, as vouchers and resolutions write them."""

DIGITS = ("không", "một", "hai", "ba", "bốn", "năm", "sáu", "bảy", "tám", "chín")
BILLION = 10**9


def amount_in_words(amount: int, unit: str = "đồng") -> str:
    words = f"{number_in_words(amount)} {unit}".strip()
    return words[0].upper() + words[1:]


def number_in_words(value: int) -> str:
    if value < 0:
        return f"âm {number_in_words(-value)}"
    return " ".join(_words(value)) if value else DIGITS[0]


def _words(value: int) -> list[str]:
    billions, rest = divmod(value, BILLION)
    words = [*_words(billions), "tỷ"] if billions else []
    for size, name in ((10**6, ["triệu"]), (10**3, ["nghìn"]), (1, [])):
        if group := rest // size % 1000:
            words += _group(group, leading=not words) + name
    return words


def _group(value: int, *, leading: bool) -> list[str]:
    hundreds, tens, ones = value // 100, value // 10 % 10, value % 10
    words = [DIGITS[hundreds], "trăm"] if hundreds or not leading else []
    if tens:
        words += ["mười"] if tens == 1 else [DIGITS[tens], "mươi"]
    elif ones and words:
        words.append("linh")
    if ones == 1 and tens > 1:
        words.append("mốt")
    elif ones == 5 and tens:
        words.append("lăm")
    elif ones:
        words.append(DIGITS[ones])
    return words
