"""What all the agents share: the counts of a trip, and the views that draw it."""
