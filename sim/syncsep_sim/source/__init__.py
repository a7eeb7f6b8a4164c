"""The one way in which `run` and `check` open a capture, and name what is to be read of it."""
