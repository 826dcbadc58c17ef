"""The contracts, the bases of searches, the portfolio and the driver."""
