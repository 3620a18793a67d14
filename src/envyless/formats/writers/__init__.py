"""From results and instances to files."""
