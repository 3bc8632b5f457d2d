"""The client whose calls block their thread."""
