"""What a table leaves open, and what the user says about it. Nothing here guesses."""
