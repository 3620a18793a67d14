"""From bytes to a grid of cells, and from that to a header and a body."""
