"""What several domains make from a map: inflation, steps and the abstract graph."""
