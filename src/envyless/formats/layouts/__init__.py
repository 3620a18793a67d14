"""From a grid of preferences to a draft: a matrix, choices or pairs."""
