"""A calendar feed (RFC 5545)."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime

LINE_OCTETS = 75


@dataclass(frozen=True)
class Event:
    uid: str
    title: str
    url: str
    due: date | datetime


def feed(name: str, events: Iterable[Event], now: datetime) -> bytes:
    lines = [
        "BEGIN:VCALENDAR",
        "VERSION:2.0",
        "PRODID:-//Quy Che//Deadlines//VI",
        f"X-WR-CALNAME:{_text(name)}",
    ]
    for event in events:
        start = (
            f":{_moment(event.due)}" if isinstance(event.due, datetime) else f";VALUE=DATE:{event.due:%Y%m%d}"
        )
        lines += ["BEGIN:VEVENT", f"UID:{event.uid}", f"DTSTAMP:{_moment(now)}", f"DTSTART{start}"]
        lines += [f"SUMMARY:{_text(event.title)}", f"URL:{event.url}", "TRANSP:TRANSPARENT", "END:VEVENT"]
    return b"".join(piece + b"\r\n" for line in [*lines, "END:VCALENDAR"] for piece in _folded(line))


def _moment(moment: datetime) -> str:
    return f"{moment.astimezone(UTC):%Y%m%dT%H%M%SZ}"


def _text(text: str) -> str:
    for special in "\\;,":
        text = text.replace(special, f"\\{special}")
    return "\\n".join(text.splitlines())


def _folded(line: str) -> Iterator[bytes]:
    """The limit is in octets, and a Vietnamese letter must not be cut in two."""
    piece = b""
    for letter in (letter.encode() for letter in line):
        if len(piece) + len(letter) > LINE_OCTETS:
            yield piece
            piece = b" "
        piece += letter
    yield piece
