"""Several places each: the rounds, when places run, and what people want in each round."""
