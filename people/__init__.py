"""Companies, persons, contracts, appointments, calendars and roles."""
