"""Checks of a finished reading against its file, whichever detector made it."""
