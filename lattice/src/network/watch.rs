//! Tells when motion has died away.

#[derive(Clone, Copy, Default)]
pub(super) struct Watch {
    /// The sums of the squares of the velocities and of the displacements: at their greatest, and now.
    loudest: [f32; 2],
    latest: [f32; 2],
    /// Something has pushed since the last look.
    pub(super) driven: bool,
    pub(super) quiet_looks: u32,
}

impl Watch {
    pub(super) fn note(&mut self, activity: [f32; 2]) {
        self.latest = activity;
        self.loudest = [0, 1].map(|kind| self.loudest[kind].max(activity[kind]));
    }

    /// Whether the speed and the swing are each below this share of their greatest.
    pub(super) fn is_below(&self, share: f32) -> [bool; 2] {
        [0, 1].map(|kind| self.latest[kind] <= share * self.loudest[kind])
    }

    /// Counts a look, and returns whether it has now been quiet for long enough.
    pub(super) fn count(&mut self, is_quiet: bool) -> bool {
        let is_left_alone = !std::mem::take(&mut self.driven);
        self.quiet_looks = if is_quiet && is_left_alone {
            self.quiet_looks + 1
        } else {
            0
        };
        self.is_dozing()
    }

    pub(super) fn is_dozing(&self) -> bool {
        self.quiet_looks >= 3
    }

    /// How far it has died away: 1 at its loudest, and until it has been looked at.
    pub(super) fn liveliness(&self) -> f32 {
        if self.loudest[0] > 0.0 {
            self.latest[0] / self.loudest[0]
        } else {
            1.0
        }
    }
}
