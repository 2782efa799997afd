"""What a table of units leaves open, and what the user says about it. Nothing here guesses."""
