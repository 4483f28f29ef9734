"""The forecast that a model's posterior gives, and the account of it."""
