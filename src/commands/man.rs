//! `cymatic man`: a man page for the command, and one for each subcommand.

use std::path::PathBuf;

use anyhow::Context;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Where the pages go, such as ~/.local/share/man/man1
    folder: PathBuf,
}

pub(crate) fn run(args: Args, command: clap::Command) -> anyhow::Result<()> {
    std::fs::create_dir_all(&args.folder)
        .and_then(|()| clap_mangen::generate_to(command, &args.folder))
        .with_context(|| format!("cannot write in {}", args.folder.display()))
}
