//! `cymatic completions`: a script that makes a shell complete commands and flags.

use std::io::Write;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The shell that will run it
    #[arg(ignore_case = true)]
    shell: clap_complete::Shell,
}

pub(crate) fn run(args: Args, mut command: clap::Command) -> anyhow::Result<()> {
    // The generator panics if it cannot write, so it is not given the pipe.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "cymatic", &mut script);
    Ok(std::io::stdout().write_all(&script)?)
}
