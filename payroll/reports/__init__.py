"""Papers and files. All of them are made from the stored lines."""
