"""The work: the files, the options, the instance as it was read, and the chosen result."""
