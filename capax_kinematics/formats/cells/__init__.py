"""What every format shares: the arithmetic in a cell, and the way from cells to an arm."""
