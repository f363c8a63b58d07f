"""The Excel files. All of them are made from the stored lines."""
