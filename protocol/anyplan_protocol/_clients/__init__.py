"""The blocking client, the async client, and the parts that they share."""
