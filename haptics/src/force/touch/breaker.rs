//! The last guard against a stick that shakes by itself, which assumes nothing about its delay.
//!
//! A quick to and fro that goes on may be a hand, or may be the motor. So the force is taken off to
//! find out. Only a hand can make a stick gather speed then, and that brings the force straight back.

/// A turn counts once the stick has come back this far, within so many seconds of the last.
const TURN: f32 = 0.006;
const QUICK: f32 = 0.35;
/// How many such turns in a row take the force off, and how many more once a hand has been found.
const MOST_TURNS: i32 = 12;
const GRACE: i32 = 24;
/// Seconds by which the last of the force must have arrived.
const SETTLING: f32 = 0.12;
/// The time constants, in seconds, of the stick's speed now and of what it has lately been.
const NOW: f32 = 0.03;
const LATELY: f32 = 0.15;
/// The full travels a second by which the first must pass the second.
const GATHERED: f32 = 0.15;

#[derive(Default)]
pub(super) struct Breaker {
    /// How far the stick has come back from the furthest that it went.
    back: f32,
    is_going_down: bool,
    since_turn: f32,
    turns: i32,
    /// While the force is off, for how many seconds it has been.
    off: Option<f32>,
    /// In full travels a second, either way.
    speed: f32,
    lately: f32,
}

impl Breaker {
    /// Whether there may be force, once the stick has `moved` in `seconds`.
    pub(super) fn allows(&mut self, moved: f32, seconds: f32) -> bool {
        self.count_turns(moved, seconds);
        self.speed += (moved.abs() - self.speed * seconds) / (NOW + seconds);
        self.lately += (self.speed - self.lately) * seconds / (LATELY + seconds);
        self.off = match self.off {
            None => (self.turns >= MOST_TURNS).then_some(0.0),
            Some(off) if off < SETTLING => {
                self.lately = self.lately.max(self.speed);
                Some(off + seconds)
            }
            off => off.filter(|_| self.speed < 1.1 * self.lately + GATHERED),
        };
        if self.is_off() {
            self.turns = -GRACE;
        }
        !self.is_off()
    }

    pub(super) fn is_off(&self) -> bool {
        self.off.is_some()
    }

    fn count_turns(&mut self, moved: f32, seconds: f32) {
        self.since_turn += seconds;
        self.back = (self.back + if self.is_going_down { moved } else { -moved }).max(0.0);
        if self.back > TURN {
            self.turns = if self.since_turn < QUICK {
                self.turns + 1
            } else {
                0
            };
            (self.back, self.since_turn, self.is_going_down) = (0.0, 0.0, !self.is_going_down);
        }
    }
}
