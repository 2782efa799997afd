"""What a change costs or saves: before and after, one setting varied, and the best bus."""
