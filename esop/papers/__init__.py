"""The text of generated documents, in Vietnamese whatever the screen's language."""
