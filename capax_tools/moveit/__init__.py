"""Write a MoveIt config package for an arm."""
