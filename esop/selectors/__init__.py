from esop.selectors.programmes import ShareCount, citations, share_count

__all__ = ["ShareCount", "citations", "share_count"]
