"""The search for the cheapest format within a loss."""
