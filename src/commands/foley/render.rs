//! A take, its stems and its variations, to files.

use std::path::{Path, PathBuf};
use std::time::Instant;

use cymatic_audio::{
    Length, Picture, RenderOptions, Summary, decibels, render_to_file, stem_paths,
};
use cymatic_foley::{Document, Performance, render_mix_and_stems};

use super::Args;
use crate::outputs::{self, Content};
use crate::terminal;

pub(super) fn run(
    args: &Args,
    document: &Document,
    performance: Performance,
    take: Option<&str>,
    path: &Path,
) -> anyhow::Result<()> {
    let mut render = performance.render();
    let length = args.seconds.map_or(render.length(), Length::Seconds);
    let paths = args
        .variations
        .map_or(vec![path.into()], |count| numbered(path, count));
    if args.variations.is_some() {
        let written = Vec::from_iter(
            paths
                .iter()
                .map(|it| (Some(it), Content::Sound(args.depth))),
        );
        outputs::check(&written, args.scene.as_slice())?;
    }
    // Nothing is written while a host waits for its guests, so Ctrl-C may simply end that.
    render
        .wait_for_guests()
        .iter()
        .for_each(|notice| note!("{notice}"));
    let is_interrupted = terminal::catch_interrupt_of_render([path].into_iter());
    for (number, path) in (1..).zip(&paths) {
        let (scene, folder) = (document.scene().variation(number), document.folder());
        let (mut options, start) = (RenderOptions::new(length), Instant::now());
        (options.rate, options.bits) = (args.rate, args.depth.bits);
        if args.stems {
            let (summary, stems) =
                render_mix_and_stems(&scene, folder, take, path, options, || !is_interrupted())?;
            report(&summary, path, start);
            note!("Wrote {} stems beside it.", stems.len());
            continue;
        }
        if number > 1 {
            let mut performance = Performance::new(scene, folder)?;
            take.map(|take| performance.cue(take)).transpose()?;
            render = performance.render();
        }
        let summary = render_to_file(&mut render, options, path, |_| !is_interrupted())?;
        render
            .take_notices()
            .iter()
            .for_each(|notice| note!("{notice}"));
        report(&summary, path, start);
    }
    if let Some(plot) = &args.plot {
        cymatic_audio::plot(plot, &[(&document.scene().name, &Picture::of_file(path)?)])?;
    }
    Ok(())
}

/// With as many digits as the last has, so that they sort in order.
fn numbered(path: &Path, count: u32) -> Vec<PathBuf> {
    let digits = count.to_string().len();
    stem_paths(path, (1..=count).map(|number| format!("{number:0digits$}")))
}

fn report(summary: &Summary, path: &Path, start: Instant) {
    if summary.cut_short {
        note!("warning: it was still sounding at the end; --seconds sets another length");
    }
    if summary.peak == 0.0 && summary.frames > 0 {
        note!("warning: the sound is silent: nothing hit, slid or rolled");
    }
    let (peak, speed) = (
        decibels(summary.peak),
        summary.seconds() / start.elapsed().as_secs_f64(),
    );
    note!(
        "Wrote {}, peak {peak:.1} dBFS, {speed:.1} times real time.",
        terminal::describe(summary, path)
    );
}
