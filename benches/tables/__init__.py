"""The benchmark's tables. Each is a `rows.Table`; docs/benchmarks.md has their methods."""
