"""Limits that span several powers, each a row of lower ≤ A·x + b ≤ upper, and their tolls."""
