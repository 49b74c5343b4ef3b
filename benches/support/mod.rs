//! What the benchmarks of the lattice and of the instruments share.
//!
//! `CASES="32×32;violin"` keeps only the rows with those words.
#![allow(dead_code, reason = "each benchmark has its own peers")]

mod peers;

use cymatic_lattice::{Options, Simd};
pub(crate) use peers::Peer;

/// Runs the sections that the command line names, or all of them.
pub(crate) fn run(sections: &[(&str, fn())]) {
    let wanted: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with('-'))
        .collect();
    for &(name, section) in sections {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            println!("\n## {name}\n");
            section();
        }
    }
}

pub(crate) fn with<T>(mut value: T, change: impl FnOnce(&mut T)) -> T {
    change(&mut value);
    value
}

pub(crate) fn on(simd: Simd) -> Options {
    with(Options::default(), |options| options.simd = simd)
}

/// One row of a table, with a column for each of the two best instruction sets.
pub(crate) fn row(name: &str, mut cell: impl FnMut(usize, Simd) -> String) {
    if std::env::var("CASES").is_ok_and(|wanted| !wanted.split(';').any(|part| name.contains(part)))
    {
        return;
    }
    let cells: Vec<_> = Simd::available()
        .into_iter()
        .take(2)
        .enumerate()
        .map(|(index, simd)| cell(index, simd))
        .collect();
    println!("| {name} | {} |", cells.join(" | "));
}

pub(crate) fn heading(title: &str) {
    row(title, |_, simd| simd.name().into());
    row("---", |_, _| "---".into());
}

pub(crate) fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Times two things in turn. Returns the median of the first, and of its ratio to the second.
pub(crate) fn interleaved(
    mut ours: impl FnMut() -> f64,
    mut theirs: impl FnMut() -> f64,
) -> (f64, f64) {
    let (speeds, ratios) = (0..9)
        .map(|_| (ours(), theirs()))
        .map(|(ours, theirs)| (ours, ours / theirs))
        .unzip();
    (median(speeds), median(ratios))
}
