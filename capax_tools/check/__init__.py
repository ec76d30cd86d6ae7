"""Mark a student's DH table against a reference arm."""
