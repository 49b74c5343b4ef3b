//! The `cymatic` command: arguments and wiring. Each subcommand is one file in `commands/`.

#[macro_use]
mod terminal;

mod commands;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// A physical-modelling instrument: lattices of masses and springs, played live.
#[derive(Parser)]
#[command(name = "cymatic", version)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// List the instruments in the library
    List(commands::list::Args),
}

fn run(command: Option<Command>) -> anyhow::Result<()> {
    match command {
        Some(Command::List(args)) => commands::list::run(args),
        None => Ok(<Cli as clap::CommandFactory>::command().print_help()?),
    }
}

fn main() -> ExitCode {
    match run(Cli::parse().command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            note!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

/// Whether the reader of standard output has had enough, as `head` does.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error
        .downcast_ref::<std::io::Error>()
        .is_some_and(|error| error.kind() == std::io::ErrorKind::BrokenPipe)
}
