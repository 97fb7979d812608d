//! The `uspr` command.

fn main() {}
