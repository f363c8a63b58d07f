"""Every write to programmes, lists and payments. The names here are what other apps use."""

from esop.services.milestones import record_listing
from esop.services.programmes import open_programme, register_running_programme, save_terms
from esop.services.share_counts import change_share_count, set_share_count

__all__ = [
    "change_share_count",
    "open_programme",
    "record_listing",
    "register_running_programme",
    "save_terms",
    "set_share_count",
]
