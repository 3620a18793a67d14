"""The problem and its answers: instances, results, metrics and errors."""
