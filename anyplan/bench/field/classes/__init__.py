"""The measure for domains that users write as Python classes."""
