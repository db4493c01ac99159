"""What a claim and its verdict say: the range left unsaid, the scope, the conventions at work."""
