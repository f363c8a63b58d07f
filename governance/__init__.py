"""Documents, meetings and votes, corrections and disclosures."""
