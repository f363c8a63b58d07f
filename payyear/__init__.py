"""Officers' pay, the wage fund, settlement, and the reward and welfare funds."""
