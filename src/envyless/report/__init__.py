"""Terminal text, pages and plots, all made from one set of view data.

Nothing is imported here: showing a result on a terminal must not load Jinja2 or Matplotlib.
"""
