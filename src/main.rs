//! The `cymatic` command: arguments and wiring. Each subcommand is one file in `commands/`.

#[macro_use]
mod terminal;

mod arguments;
mod channels;
mod commands;
mod ending;
mod outputs;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

/// In a debug build, which the tests run, an allocation on the audio thread aborts.
#[cfg(debug_assertions)]
#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;

/// A physical-modelling instrument: lattices of masses and springs, played live.
#[derive(Parser)]
#[command(name = "cymatic", version)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Open the luthiery, to build and play an instrument in 3D (also with no command)
    #[cfg(feature = "window")]
    Edit(commands::edit::Args),
    /// Fit a modal table to a recorded hit, or export one from an instrument
    Analyse(commands::analyse::Args),
    /// Make an instrument from a recorded hit, a chord or a drawing
    Fit(commands::fit::Args),
    /// Play an instrument live, with no window
    Play(commands::play::Args),
    /// Render an instrument to a WAV or FLAC file
    Render(commands::render::Args),
    /// Play a scene of objects that hit, slide and roll, or render it
    #[cfg(feature = "foley")]
    Foley(commands::foley::Args),
    /// Show an instrument's cells, parameters, lowest modes and expected load
    Info(commands::info::Args),
    /// List the instruments in the library
    List(commands::list::Args),
    /// List sound devices, MIDI ports and controllers, and why any cannot be used
    Devices(commands::devices::Args),
    /// Print a script that completes commands and flags in a shell
    Completions(commands::completions::Args),
    /// Write the man pages into a folder
    Man(commands::man::Args),
}

fn run(command: Option<Command>) -> anyhow::Result<()> {
    match command {
        Some(Command::Analyse(args)) => commands::analyse::run(args),
        Some(Command::Fit(args)) => commands::fit::run(args),
        Some(Command::Play(args)) => commands::play::run(args),
        Some(Command::Render(args)) => commands::render::run(args),
        #[cfg(feature = "foley")]
        Some(Command::Foley(args)) => commands::foley::run(args),
        Some(Command::Info(args)) => commands::info::run(args),
        Some(Command::List(args)) => commands::list::run(args),
        Some(Command::Devices(args)) => commands::devices::run(args),
        Some(Command::Completions(args)) => commands::completions::run(args, Cli::command()),
        Some(Command::Man(args)) => commands::man::run(args, Cli::command()),
        #[cfg(feature = "window")]
        Some(Command::Edit(args)) => commands::edit::run(args),
        #[cfg(feature = "window")]
        None => commands::edit::run(Default::default()),
        #[cfg(not(feature = "window"))]
        None => Ok(Cli::command().print_help()?),
    }
}

fn main() -> ExitCode {
    // SAFETY: no other thread has started.
    unsafe { cymatic_audio::claim_process() };
    match run(Cli::parse().command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            note!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

/// Whether the reader of a pipe has had enough, as `head` does.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    (error.downcast_ref()).is_some_and(cymatic_files::is_closed_pipe)
        || matches!(error.downcast_ref(), Some(cymatic_audio::Error::PipeClosed))
}
