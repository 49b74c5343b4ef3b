//! A score, and how far it has been played.

use cymatic_lattice::{Event, Score};

use super::rack::RATE;

#[derive(Default)]
pub(super) struct Playhead {
    pub(super) score: Score,
    /// The frame at which it began.
    start: u64,
    /// How many of its events are behind it.
    played: usize,
    /// Whether it has set the bows and drones running.
    pub(super) is_running: bool,
}

impl Playhead {
    pub(super) fn new(score: Score, start: u64) -> Self {
        Self {
            score,
            start,
            ..Self::default()
        }
    }

    pub(super) fn has_begun(&self) -> bool {
        self.played > 0
    }

    /// The frame of the next event, unless it is over.
    pub(super) fn due(&self) -> Option<u64> {
        let (seconds, _) = self.score.events().get(self.played)?;
        Some(
            self.start
                .saturating_add((seconds * f64::from(RATE)).round() as u64),
        )
    }

    /// Takes the next event, if it is due by this frame.
    pub(super) fn take(&mut self, frame: u64) -> Option<Event> {
        self.due().filter(|&due| due <= frame)?;
        let (_, event) = self.score.events()[self.played];
        self.played += 1;
        if let Event::Run(is_running) = event {
            self.is_running = is_running;
        }
        Some(event)
    }
}
