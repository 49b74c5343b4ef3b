//! `cymatic list`: the library.

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Print an array of objects, for programs
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: Args) -> anyhow::Result<()> {
    Ok(say!(
        "{}",
        if args.json {
            "[]"
        } else {
            "The library is empty."
        }
    )?)
}
