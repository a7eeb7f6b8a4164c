"""What a signal is. Nothing here knows of a core, or of a format that is expected."""
