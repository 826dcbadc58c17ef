"""The release, in a file of its own, so that the server can name it without importing the package's top."""

VERSION = "0.1.0"
