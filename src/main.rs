//! The `simpl` command.

fn main() {}
