from payyear.models.funds import Appropriation, Distribution, DistributionLine, FundEntry
from payyear.models.reviewed import Reviewed, Status
from payyear.models.settings import BaseRow, Policy
from payyear.models.settlements import Extension, Recovery, RecoveryEntry, Settlement, SettlementLine
from payyear.models.years import Body, OpeningAdvance, PayYear, Plan, Proposal, Resolution, Result, RunTotal

__all__ = [
    "Appropriation",
    "BaseRow",
    "Body",
    "Distribution",
    "DistributionLine",
    "Extension",
    "FundEntry",
    "OpeningAdvance",
    "PayYear",
    "Plan",
    "Policy",
    "Proposal",
    "Recovery",
    "RecoveryEntry",
    "Resolution",
    "Result",
    "Reviewed",
    "RunTotal",
    "Settlement",
    "SettlementLine",
    "Status",
]
