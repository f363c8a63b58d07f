from people.resources import staff
from people.resources.finder import PersonFinder

__all__ = ["PersonFinder", "staff"]
