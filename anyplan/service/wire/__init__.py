"""Sockets, frames on their way in, and replies on their way out."""
