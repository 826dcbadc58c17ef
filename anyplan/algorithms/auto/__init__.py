"""The default algorithm: a portfolio, and the searches that only it uses."""
