//! What each kind of tool meets, if the lattice is left no time to ring.

use cymatic_lattice::ToolKind;

use super::{Grasp, Slow};

/// The stiffest wall, in caps for a full travel. A stiffer body is felt as this.
const STIFFEST: f32 = 24.0;
/// Seconds by which a wall looks ahead. That is a dashpot beside it, which makes up for the delay.
const LEAD: f32 = 0.02;
/// The most that the dashpot adds, as a multiple of the spring's force. So it never knocks.
const KNOCK: f32 = 2.0;
/// The share of its force that a wall does not give back on the way out.
const DENT: f32 = 0.5;
/// Seconds by which a skin meets a blow early, for what the blow has of speed beyond a gentle one.
const FORESIGHT: f32 = 0.045;
const GENTLE: f32 = 0.6;
/// The stiffest that a bow's hair is felt to be.
const HAIR: f32 = 5.0;
/// How far a bow goes after a turn before it takes hold.
const SLACK: f32 = 0.02;
/// How much more a bow holds before it slips than while it slides.
const GRIP: f32 = 1.5;
/// The full travels a second below which a bow lets the hand go, and the seconds that it takes.
const STILL: f32 = 0.03;
const CREEP: f32 = 0.15;

/// A force, and the energy that is stored behind it.
pub(super) type Load = (f32, f32);

pub(super) enum Contact {
    Pick(Pick, Wall),
    Bow(Bow),
    /// With the position of the skin, and whether it has been clear of that since it was set down.
    Mallet(f32, bool, Wall),
}

impl Contact {
    /// It begins with no force, wherever it is set down.
    pub(super) fn new(grasp: Grasp, slow: Slow) -> Self {
        let meets = |point| grasp.kind.meets(point, grasp.points).map(|it| it as f32);
        match (grasp.kind, meets(0)) {
            (ToolKind::Pick, _) => {
                let strings = Vec::from_iter((0..grasp.points).filter_map(meets));
                let pick = Pick {
                    passed: strings.partition_point(|&string| string <= grasp.position),
                    strings,
                    heard: slow.passed as usize,
                };
                Self::Pick(pick, Wall::default())
            }
            (_, Some(skin)) => Self::Mallet(skin, false, Wall::default()),
            (_, None) => Self::Bow(Bow {
                position: grasp.position,
                play: 0.0,
                stretch: 0.0,
                is_sliding: false,
            }),
        }
    }

    pub(super) fn load(&mut self, position: f32, speed: f32, slow: Slow, seconds: f32) -> Load {
        match self {
            Self::Pick(pick, wall) => wall.load(pick.depth(position, slow), speed, slow),
            Self::Bow(bow) => bow.load(position, speed, slow, seconds),
            Self::Mallet(skin, is_ready, wall) => {
                *is_ready |= position < *skin;
                // A blow can be over before a late force arrives, so it is met where it is about to be.
                let ahead = FORESIGHT * (speed - speed.clamp(-GENTLE, GENTLE));
                let depth = (position + ahead - *skin).max(0.0);
                wall.load(depth * f32::from(*is_ready), speed, slow)
            }
        }
    }
}

/// A spring that only pushes, and gives back less than it took.
#[derive(Default)]
pub(super) struct Wall {
    depth: f32,
    /// The part of that depth that no longer pushes.
    dent: f32,
}

impl Wall {
    /// `depth` is how far into it the hand is, of either sign.
    fn load(&mut self, depth: f32, speed: f32, slow: Slow) -> Load {
        let (side, depth) = (depth.signum(), depth.abs());
        let withdrawn = std::mem::replace(&mut self.depth, depth) - depth;
        self.dent = (self.dent + withdrawn).clamp(0.0, DENT * depth);
        let (stiffness, squeeze) = (slow.stiffness.clamp(0.0, STIFFEST), depth - self.dent);
        let ahead = (LEAD * speed * side).clamp(-squeeze, KNOCK * squeeze);
        (
            -side * stiffness * (squeeze + ahead),
            stiffness * squeeze * depth / 2.0,
        )
    }
}

pub(super) struct Pick {
    /// Their positions, in order.
    strings: Vec<f32>,
    /// How many lie behind it: here, and in the engine.
    passed: usize,
    heard: usize,
}

impl Pick {
    /// How far it has carried a string, which lets go when it is heard to. In a fast sweep the hand is
    /// well ahead of the sound, so it also lets go at the furthest that any sweep could carry it.
    fn depth(&mut self, position: f32, slow: Slow) -> f32 {
        let (reach, heard) = (slow.strength / slow.stiffness, slow.passed as usize);
        let was = std::mem::replace(&mut self.heard, heard);
        loop {
            let behind = self.passed.checked_sub(1).map(|index| self.strings[index]);
            let (string, next, is_heard) = match (behind, self.strings.get(self.passed)) {
                (_, Some(&string)) if position > string => {
                    (string, self.passed + 1, (was..heard).contains(&self.passed))
                }
                (Some(string), _) if position < string => (
                    string,
                    self.passed - 1,
                    (heard..was).contains(&(self.passed - 1)),
                ),
                _ => return 0.0,
            };
            if (position - string).abs() < reach && !is_heard {
                return position - string;
            }
            self.passed = next;
        }
    }
}

/// Hair that stretches until it slips. It goes slack as soon as the hand turns back, and so has
/// nothing to give back.
pub(super) struct Bow {
    position: f32,
    /// Where it is within its slack.
    play: f32,
    stretch: f32,
    is_sliding: bool,
}

impl Bow {
    fn load(&mut self, position: f32, speed: f32, slow: Slow, seconds: f32) -> Load {
        let moved = position - std::mem::replace(&mut self.position, position);
        let play = self.play + moved;
        self.play = play.clamp(-SLACK / 2.0, SLACK / 2.0);
        if moved * self.stretch < 0.0 {
            self.stretch = 0.0;
        }
        let stiffness = slow.stiffness.clamp(1e-6, HAIR);
        let sliding = slow.strength.clamp(0.0, 1.0 / GRIP) / stiffness;
        let stillness = 1.0 / (1.0 + (speed / STILL).powi(2));
        let stretch = self.stretch * (-stillness * seconds / CREEP).exp() + (play - self.play);
        self.is_sliding = stretch.abs() > sliding * if self.is_sliding { 0.8 } else { GRIP };
        self.stretch = match self.is_sliding {
            true => stretch.clamp(-sliding, sliding),
            false => stretch,
        };
        (
            -stiffness * self.stretch,
            stiffness * self.stretch * self.stretch / 2.0,
        )
    }
}
