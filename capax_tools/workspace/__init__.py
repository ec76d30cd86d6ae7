"""What a point of the arm can reach within the joint limits, in numbers and in pictures."""
