from tests.examples import check_example, examples


@examples(
    "officer_advance",
    "officer_ceiling",
    "settlement",
    "average_headcount",
    "average_wage",
    "wage_fund",
    "share_pool",
    "reward_fund",
)
def test_worked_example(rule, case):
    check_example(rule, case)
