"""Ways to find plans. Each is one file, and `schedule` lists them."""
