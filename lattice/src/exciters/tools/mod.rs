//! Things that the player holds: a pick, a bow and a mallet.
//!
//! Each point of a tool has a law of its own, which follows the hand along a [`Path`] and keeps a
//! [`Touch`]: what the hand should feel of it.

mod bow;
mod mallet;
mod path;
mod pick;
mod release;

use std::any::Any;
use std::f64::consts::TAU;
use std::panic::{RefUnwindSafe, UnwindSafe};

use super::{Law, Motion, Pusher, Setting};
use crate::declaration::{Declaration, declare};
use crate::tick::{Bus, TICK};
use path::Path;
use release::Release;
pub(crate) use release::unheard_lag;

declare! {
    pub(crate) POSITION = "position", "", [0.0, 1.0], [0.0, 1.0], LINEAR, AT_ONCE, "Where the hand has moved it.";
    TRAVEL = "travel", "m", [1e-6, 10.0], [0.002, 1.0], LOG, SMOOTH, "How far it goes between positions 0 and 1.";
    LAG = "lag", "s", [0.002, 1.0], [0.005, 0.2], LOG, SMOOTH, "How late it follows a fast hand, which hides a controller's steps.";
}

/// The kinds of [tool](crate::HeldTool).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ToolKind {
    /// Crosses its points one after another. It loads each, and slips off.
    Pick,
    /// Drags across all its points at once.
    Bow,
    /// Meets all its points at once, sinks in and damps them. A soft one is a fingertip.
    Mallet,
}

/// What a kind of tool declares about itself.
pub(crate) struct Design {
    /// Each with its default. The first three are its position, travel and lag.
    pub(crate) parameters: &'static [(&'static Declaration, f64)],
    /// The parameter that a second axis suits.
    pub(crate) second_axis: Option<&'static Declaration>,
    /// The stroke that finds an instrument's level: from where, to where, and in how many seconds.
    pub(crate) trial: (f64, f64, f64),
    pub(crate) make: fn(Seat) -> Box<dyn Law>,
}

impl ToolKind {
    /// Every kind, with its word in a file.
    pub const WORDS: &[(&str, Self)] = &[
        ("pick", Self::Pick),
        ("bow", Self::Bow),
        ("mallet", Self::Mallet),
    ];

    /// Its `kind` in a file.
    pub fn word(self) -> &'static str {
        Self::WORDS[self as usize].0
    }

    /// The key of the parameter that a second axis suits, such as a pick's `depth`.
    pub fn second_axis(self) -> Option<&'static str> {
        self.design().second_axis.map(|axis| axis.key)
    }

    /// The position at which it meets one of so many points. A bow is always on them.
    pub fn meets(self, point: usize, points: usize) -> Option<f64> {
        match self {
            Self::Pick => Some(pick::meets(point, points)),
            Self::Bow => None,
            Self::Mallet => Some(mallet::MEETS),
        }
    }

    pub(crate) fn design(self) -> &'static Design {
        match self {
            Self::Pick => &pick::DESIGN,
            Self::Bow => &bow::DESIGN,
            Self::Mallet => &mallet::DESIGN,
        }
    }
}

/// One point of a tool.
#[derive(Clone, Copy)]
pub(crate) struct Seat {
    pub(crate) point: usize,
    pub(crate) points: usize,
    /// The body's stiffness there under a slow push, as a multiple of its springs' tension.
    pub(crate) firmness: f64,
}

impl Seat {
    /// N/m.
    fn stiffness(&self, setting: &Setting) -> f64 {
        self.firmness * setting.tension
    }

    /// The N·s/m of a dashpot here that stops the body's ringing about as fast as any can.
    fn resistance(&self, setting: &Setting) -> f64 {
        self.stiffness(setting) / (TAU * setting.pitch.max(20.0))
    }
}

/// What the hand should feel of one point, as [`ToolSignal`](crate::ToolSignal) describes it.
#[derive(Clone)]
pub(crate) struct Touch {
    /// The newtons with which the body has pushed back, at each frame of the tick.
    pub(crate) forces: Bus,
    pub(crate) stiffness: f64,
    pub(crate) strength: f64,
    pub(crate) is_passed: bool,
    /// For a pick: how far the point is from it, which is 0 while it is held.
    pub(crate) distance: Option<f64>,
}

/// The end of a tool that meets the body.
trait Tip: Any + Clone + Default + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// The way that it pushes the body as its position rises.
    const DIRECTION: f64 = 1.0;
    /// Whether it has places to reach, so that a stroke must be finished before the next.
    const STRIKES: bool = true;

    /// The path has already moved on.
    fn update(&mut self, seat: &Seat, path: &Path, setting: &Setting, touch: &mut Touch);

    /// Lets go of the body, wherever the hand is.
    fn lift(&mut self);

    fn seed(&mut self, _: u64) {}

    fn is_active(&self) -> bool;

    fn force(&mut self, path: &Path, motion: &Motion, frame: usize) -> f64;

    fn finish_step(&mut self, path: &Path, motion: &Motion, frame: usize, touch: &mut Touch);
}

/// A tip in the player's hand.
struct Held<T> {
    seat: Seat,
    path: Path,
    tip: T,
    touch: Touch,
    release: Release,
    /// Where it is to be set down at the next tick.
    placing: Option<f64>,
    /// Of the step being taken: its frame, and the tip's newtons.
    frame: usize,
    force: f64,
}

fn held<T: Tip>(seat: Seat) -> Box<dyn Law> {
    Box::new(Held {
        seat,
        path: Path::default(),
        tip: T::default(),
        touch: Touch {
            forces: [0.0; TICK],
            stiffness: 0.0,
            strength: 0.0,
            is_passed: false,
            distance: None,
        },
        release: Release::default(),
        placing: None,
        frame: 0,
        force: 0.0,
    })
}

impl<T: Tip> Pusher for Held<T> {
    fn update(&mut self, setting: &Setting) {
        let [position, _, lag, ..] = setting.values;
        let first = (!self.path.is_placed()).then_some(position);
        if let Some(place) = self.placing.take().or(first) {
            self.release
                .take(self.force * f64::from(self.tip.is_active()));
            self.force = 0.0;
            self.tip.lift();
            self.path.place(place);
        }
        self.release.update(setting);
        self.path.advance(position, lag, setting.rate, T::STRIKES);
        self.touch.forces.fill(0.0);
        self.tip
            .update(&self.seat, &self.path, setting, &mut self.touch);
    }

    fn stop(&mut self) {
        (self.release, self.force) = Default::default();
        self.tip.lift();
    }

    fn seed(&mut self, seed: u64) {
        self.tip.seed(seed);
    }

    fn adopt(&mut self, old: &dyn Any) {
        let Some(old) = old.downcast_ref::<Self>() else {
            return;
        };
        (self.path, self.placing) = (old.path.clone(), old.placing);
        // With more points or fewer, this one lies elsewhere along the path.
        if old.seat.points == self.seat.points {
            (self.tip, self.release, self.force) =
                (old.tip.clone(), old.release.clone(), old.force);
        }
    }
}

impl<T: Tip> Law for Held<T> {
    fn is_active(&self) -> bool {
        self.tip.is_active() || self.release.force() != 0.0
    }

    #[inline(always)]
    fn force(&mut self, motion: &Motion, frame: usize) -> f64 {
        self.frame = frame;
        let release = self.release.force();
        let mut motion = *motion;
        motion.position *= T::DIRECTION;
        motion.before *= T::DIRECTION;
        motion.after = T::DIRECTION * motion.after + release * motion.compliance;
        self.force = match self.tip.is_active() {
            true => self.tip.force(&self.path, &motion, frame),
            false => 0.0,
        };
        T::DIRECTION * (self.force + release)
    }

    #[inline(always)]
    fn finish_step(&mut self, motion: &Motion, force: f64) {
        self.touch.forces[self.frame] = (-T::DIRECTION * force) as f32;
        self.release.advance();
        if self.tip.is_active() {
            self.tip
                .finish_step(&self.path, motion, self.frame, &mut self.touch);
        }
    }

    fn place(&mut self, position: f64) {
        self.placing = Some(position);
    }

    fn is_holding(&self) -> bool {
        T::STRIKES && self.is_active() && self.force + self.release.force() != 0.0
    }

    fn is_pending(&self) -> bool {
        self.path.is_under_way()
    }

    fn touch(&self) -> Option<&Touch> {
        Some(&self.touch)
    }
}
