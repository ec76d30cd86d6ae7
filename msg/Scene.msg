# All that the driver keeps the arm out of.

uint64 revision  # Grows with each change.
float64 floor    # Its height in base_link, in metres, or -inf for none.
Obstacle[] obstacles
