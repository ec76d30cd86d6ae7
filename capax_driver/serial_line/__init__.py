"""Serial ports, and the pace at which frames are sent on them."""
