"""A local web page for coordinators: a thin shell over the library. It needs the extra ``web``."""
