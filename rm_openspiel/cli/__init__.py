"""The commands. Only this package defines flags or prints."""
