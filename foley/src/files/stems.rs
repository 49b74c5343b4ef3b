//! A file of sound for each object.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use cymatic_audio::{Length, RenderOptions, Summary, render_to_file};

use crate::{Error, Performance, Scene};

/// Renders each object's share of a mix that has been written, to files beside it that line up
/// with it: `mix-cup.wav` beside `mix.wav`, of the same kind and depth.
/// `go_on` is asked often, and returns `false` to cancel.
pub fn render_stems(
    scene: &Scene,
    folder: &Path,
    take: Option<&str>,
    mix: &Path,
    summary: &Summary,
    go_on: impl Fn() -> bool,
) -> Result<Vec<PathBuf>, Error> {
    let (mut paths, mut taken) = (Vec::new(), HashSet::new());
    let base = mix.file_stem().unwrap_or_default().to_string_lossy();
    let is_flac = mix
        .extension()
        .is_some_and(|kind| kind.eq_ignore_ascii_case("flac"));
    let extension = if is_flac { "flac" } else { "wav" };
    for object in &scene.objects {
        // With mics alone, the other objects are not heard.
        if scene.heard_by().is_empty() && scene.mics.iter().all(|mic| mic.object != object.name) {
            continue;
        }
        let mut name = object.name.replace(
            |letter: char| !letter.is_alphanumeric() && letter != '_',
            "-",
        );
        while !taken.insert(name.to_lowercase()) {
            name.push('_');
        }
        let mut performance = Performance::new(scene.clone(), folder)?;
        take.map(|take| performance.cue(take)).transpose()?;
        let mut options = RenderOptions::new(Length::Seconds(summary.seconds()));
        (options.rate, options.bits) = (Some(summary.rate), Some(summary.bits));
        let path = mix.with_file_name(format!("{base}-{name}.{extension}"));
        render_to_file(
            performance.render().stem(&object.name),
            options,
            &path,
            |_| go_on(),
        )?;
        paths.push(path);
    }
    Ok(paths)
}
