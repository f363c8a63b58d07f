from people.resources.finder import PersonFinder

__all__ = ["PersonFinder"]
