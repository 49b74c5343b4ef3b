//! What trials have found that each key needs, to match the others.

/// The velocities at which keys are tried.
pub(crate) const SOFT: f32 = 0.25;
pub(crate) const LOUD: f32 = 1.0;

/// What one key needs at one velocity.
#[derive(Clone, Copy)]
pub(crate) struct Adjustment {
    pub(crate) gain: f64,
    /// By which a bow or a wind must be tuned up, to sound the note.
    pub(crate) semitones: f64,
}

/// For each key, soft and loud.
#[derive(Clone)]
pub(crate) struct Regulation(pub(crate) Box<[[Adjustment; 2]; 128]>);

impl Adjustment {
    pub(crate) fn towards(self, other: Self, share: f64) -> Self {
        Self {
            gain: self.gain * (other.gain / self.gain).powf(share),
            semitones: self.semitones + (other.semitones - self.semitones) * share,
        }
    }
}

impl Regulation {
    pub(crate) fn flat(gain: f64) -> Self {
        Self(Box::new(
            [[Adjustment {
                gain,
                semitones: 0.0,
            }; 2]; 128],
        ))
    }

    pub(super) fn at(&self, pitch: f64, velocity: f64) -> Adjustment {
        let softness = ((f64::from(LOUD) - velocity) / f64::from(LOUD - SOFT)).clamp(0.0, 1.0);
        let key = |key: usize| self.0[key.min(127)][1].towards(self.0[key.min(127)][0], softness);
        let pitch = pitch.max(0.0);
        key(pitch as usize).towards(key(pitch as usize + 1), pitch.fract())
    }
}
