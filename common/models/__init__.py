from common.models.audit import AuditEntry
from common.models.base import (
    AppendOnlyModel,
    DongField,
    FreezingModel,
    FrozenRecordError,
    SharesField,
    field_labels,
)
from common.models.files import StoredFile
from common.models.jobs import Job
from common.models.users import Actor, User

__all__ = [
    "Actor",
    "AppendOnlyModel",
    "AuditEntry",
    "DongField",
    "FreezingModel",
    "FrozenRecordError",
    "Job",
    "SharesField",
    "StoredFile",
    "User",
    "field_labels",
]
