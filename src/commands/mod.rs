//! One file for each subcommand, holding its `Args` and its `run`.

pub(crate) mod list;
