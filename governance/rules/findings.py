"""What a check reports."""

from dataclasses import dataclass

from common.rules.hashes import digest
from common.rules.messages import Message


@dataclass(frozen=True)
class Finding:
    code: str
    message: Message
    # An error stops the issue. A warning stops it until someone accepts it with a reason.
    error: bool = True
    # Where in the text: the words for it, and its id on the page (`content.anchor`).
    place: str = ""
    anchor: str = ""
    # Anything else that an acceptance must be tied to.
    about: str = ""

    @property
    def key(self) -> str:
        """An acceptance holds for this very finding, and lapses when the text behind it changes."""
        return digest([self.code, self.anchor, str(self.message), self.about])[:16]
