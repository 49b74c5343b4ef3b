//! The `cymatic` command.

fn main() {}
