"""How to read a table: the candidates, the evidence for each, and when to ask."""
