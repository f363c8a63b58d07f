"""One zip file of rows and stored files, which restores into either database."""
