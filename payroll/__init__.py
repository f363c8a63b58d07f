"""Pay policies, monthly runs and their outputs."""
