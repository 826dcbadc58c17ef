"""The measures of a server that many agents share, in a game or a city."""
