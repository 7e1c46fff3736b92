"""One change to many machines: whom it reaches, what it does to each, and working through them."""
