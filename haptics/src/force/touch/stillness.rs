//! Vibration moves a light stick a little, which could play its tool and so keep itself going.
//! So a stick that moves a tool vibrates only while it is getting somewhere.

/// It must go this far within so many seconds.
const PROGRESS: f32 = 0.02;
const PATIENCE: f32 = 0.3;

#[derive(Default)]
pub(super) struct Stillness {
    /// Where the stick was when it last got somewhere, and how much longer that counts.
    mark: Option<f32>,
    left: f32,
}

impl Stillness {
    /// Whether a stick at this share of its travel is going nowhere, `seconds` after the last call.
    pub(super) fn holds(&mut self, axis: f32, seconds: f32) -> bool {
        self.left -= seconds;
        if (axis - *self.mark.get_or_insert(axis)).abs() > PROGRESS {
            (self.mark, self.left) = (Some(axis), PATIENCE);
        }
        self.left <= 0.0
    }
}
