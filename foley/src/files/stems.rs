//! A file of sound for each object.

use std::path::{Path, PathBuf};

use cymatic_audio::{Length, RenderOptions, Summary, render_with_stems, stem_paths};

use crate::{Error, Performance, Scene};

/// Stems that are written in one pass, since a program may have only so many files open.
const AT_ONCE: usize = 220;

/// Renders a mix, and in the same pass each object's share of it: `mix-cup.wav` beside `mix.wav`,
/// of the same kind and depth. `go_on` is asked often, and returns `false` to cancel.
pub fn render_mix_and_stems(
    scene: &Scene,
    folder: &Path,
    take: Option<&str>,
    mix: &Path,
    options: RenderOptions,
    go_on: impl Fn() -> bool,
) -> Result<(Summary, Vec<PathBuf>), Error> {
    let stems = Stems::of(scene, folder, take, mix, &go_on);
    let first = stems.names.len().min(AT_ONCE);
    let summary = stems.pass(0..first, mix, options)?;
    Ok((summary, stems.rest(first, &summary)?))
}

/// Renders the same stems for a mix that has been written.
pub fn render_stems(
    scene: &Scene,
    folder: &Path,
    take: Option<&str>,
    mix: &Path,
    summary: &Summary,
    go_on: impl Fn() -> bool,
) -> Result<Vec<PathBuf>, Error> {
    Stems::of(scene, folder, take, mix, &go_on).rest(0, summary)
}

struct Stems<'a> {
    scene: &'a Scene,
    folder: &'a Path,
    take: Option<&'a str>,
    go_on: &'a dyn Fn() -> bool,
    /// The objects that are heard, and a file for each.
    names: Vec<String>,
    paths: Vec<PathBuf>,
    /// Where a pass puts a mix that is not wanted.
    scratch: PathBuf,
}

impl<'a> Stems<'a> {
    fn of(
        scene: &'a Scene,
        folder: &'a Path,
        take: Option<&'a str>,
        mix: &Path,
        go_on: &'a dyn Fn() -> bool,
    ) -> Self {
        // With mics alone, the other objects are not heard.
        let is_heard = |name: &String| {
            !scene.heard_by().is_empty() || scene.mics.iter().any(|mic| mic.object == *name)
        };
        let names = Vec::from_iter(
            scene
                .objects
                .iter()
                .map(|it| it.name.clone())
                .filter(is_heard),
        );
        let scratch = format!("scratch-{}", std::process::id());
        let mut paths = stem_paths(mix, names.iter().chain([&scratch]));
        let scratch = paths.remove(names.len());
        Self {
            scene,
            folder,
            take,
            go_on,
            names,
            paths,
            scratch,
        }
    }

    fn pass(
        &self,
        which: std::ops::Range<usize>,
        mix: &Path,
        options: RenderOptions,
    ) -> Result<Summary, Error> {
        let mut performance = Performance::new(self.scene.clone(), self.folder)?;
        self.take.map(|take| performance.cue(take)).transpose()?;
        let render = performance.render().with_stems(&self.names[which.clone()]);
        Ok(render_with_stems(
            render,
            options,
            mix,
            &self.paths[which],
            |_| (self.go_on)(),
        )?)
    }

    /// Writes those from `first` on, to match a mix, and returns the paths of all.
    fn rest(self, first: usize, mix: &Summary) -> Result<Vec<PathBuf>, Error> {
        for from in (first..self.names.len()).step_by(AT_ONCE) {
            let mut options = RenderOptions::new(Length::Seconds(mix.seconds()));
            (options.rate, options.bits) = (Some(mix.rate), Some(mix.bits));
            self.pass(
                from..self.names.len().min(from + AT_ONCE),
                &self.scratch,
                options,
            )?;
            let _ = std::fs::remove_file(&self.scratch);
        }
        Ok(self.paths)
    }
}
