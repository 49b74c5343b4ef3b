//! The version before an edit, while it fades out.

use super::version::Version;
use crate::network::{Chunk, DELAY};
use crate::tick::TICK;

pub(super) struct Leaving {
    pub(super) version: Box<Version>,
    frames: usize,
    done: usize,
}

impl Leaving {
    /// Both versions run during the fade, so a heavy instrument gets a short one, and the shortest
    /// if it `is_hurried` by a deadline.
    pub(super) fn new(version: Box<Version>, is_hurried: bool) -> Self {
        let plan = version.plan();
        let frames = match plan.work() * plan.substeps * (1 + version.voices_in_use()) {
            _ if is_hurried => 2 * DELAY,
            ..1500 => 6 * TICK,
            _ => TICK,
        };
        Self {
            version,
            frames,
            done: 0,
        }
    }

    /// None once it is over.
    pub(super) fn frames_left(&self) -> Option<usize> {
        (self.done < self.frames).then(|| self.frames - self.done)
    }

    /// What a frame of it costs, in rows of a sheet.
    pub(super) fn work(&self) -> usize {
        self.frames_left()
            .map_or(0, |_| self.version.work().iter().sum())
    }

    /// Crossfades from this version to the one that has written `output`.
    pub(super) fn fade_under(&mut self, chunk: &Chunk, output: &mut [f32], scratch: &mut [f32]) {
        if self.done >= self.frames {
            return;
        }
        self.version.render(chunk, scratch, |_, _| {});
        let channels = output.len() / chunk.frames;
        for (new, old) in output
            .chunks_exact_mut(channels)
            .zip(scratch.chunks_exact(channels))
        {
            // The new mics' first frames are still on their way.
            let t = self.done.saturating_sub(DELAY) as f32 / (self.frames - DELAY) as f32;
            new.iter_mut()
                .zip(old)
                .for_each(|(new, old)| *new = old + (*new - old) * t * t * (3.0 - 2.0 * t));
            self.done += 1;
        }
    }
}
