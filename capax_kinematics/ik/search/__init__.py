"""What turns any family's candidates into solutions, and solves the arms that have no family."""
