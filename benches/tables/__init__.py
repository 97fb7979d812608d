"""The benchmark's tables. Each is a function that takes a `Bench` and prints Markdown."""
