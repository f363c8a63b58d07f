"""Master data in the admin: its pages, its export and its import."""
