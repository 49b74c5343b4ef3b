//! A felt hammer: a free mass whose felt pushes with the 2.5th power of its squeeze (Chaigne and
//! Askenfelt, 1994). A faster hammer meets harder felt, leaves sooner and sounds brighter.

use std::any::Any;

use super::barrier::push;
use super::kind::{Effort, Kind, Need, Playing, Trial};
use super::law::copy_of;
use super::{ExciterKind, Force, Law, Motion, Pusher, Setting, Strike};
use crate::declaration::{FELT_HARDNESS, HAMMER_MASS, SPEED};

pub(super) static KIND: Kind = Kind {
    word: "hammer",
    about: "A felt hammer or mallet, brighter when faster.",
    parameters: &[(&HAMMER_MASS, 2e-4), (&SPEED, 2.0), (&FELT_HARDNESS, 100.0)],
    playing: Playing::Fired,
    effort: Effort::of(&SPEED, 2.0),
    trial: Trial {
        seconds: |_| 0.25,
        needs: &[Need::of(&SPEED, 0.5)],
        swells: false,
    },
    make: |_, _| Force::Law(Box::<Hammer>::default()),
};

pub(super) const DEFAULT: ExciterKind = ExciterKind::Hammer {
    mass: KIND.default(0),
    speed: KIND.default(1),
    hardness: KIND.default(2),
};

pub(super) const EXPONENT: f64 = 2.5;
/// Seconds without touching after which the hammer has fallen clear.
const CLEAR: f64 = 0.01;
/// Seconds after which it is lifted off whatever it is still pushing along.
const LONGEST: f64 = 0.25;

/// The [`push`] of felt whose hardness is in N/m^2.5.
#[inline(always)]
pub(super) fn felt(hardness: f64, depths: [f64; 2], compliance: f64) -> f64 {
    push(
        hardness,
        EXPONENT,
        |depth| depth * depth.sqrt(),
        depths,
        compliance,
    )
}

#[derive(Clone, Default)]
struct Hammer {
    dt: f64,
    flight: Option<Flight>,
}

#[derive(Clone, Copy)]
struct Flight {
    mass: f64,
    /// N/m^2.5.
    hardness: f64,
    /// Metres; `None` until its first step, when it is just short of the body.
    position: Option<f64>,
    /// m/s.
    velocity: f64,
    age: f64,
    last_touch: f64,
}

impl Pusher for Hammer {
    fn update(&mut self, setting: &Setting) {
        self.dt = setting.dt;
    }

    /// Like a piano's, the hammers of higher voices are lighter and harder: the time in contact
    /// halves every two octaves.
    fn fire(&mut self, strike: &Strike) {
        let ([mass, speed, hardness, ..], quicker) = (strike.values, strike.ratio.sqrt());
        self.flight = Some(Flight {
            mass: mass / quicker,
            hardness: hardness * (1e3 * quicker).powf(EXPONENT),
            position: None,
            velocity: speed * strike.strength,
            age: 0.0,
            last_touch: 0.0,
        });
    }

    fn stop(&mut self) {
        self.flight = None;
    }

    fn adopt(&mut self, old: &dyn Any) {
        copy_of(self, old);
    }
}

impl Law for Hammer {
    fn is_active(&self) -> bool {
        self.flight.is_some()
    }

    #[inline(always)]
    fn force(&mut self, motion: &Motion, _: usize) -> f64 {
        let Some(flight) = &mut self.flight else {
            return 0.0;
        };
        let travel = flight.velocity * self.dt;
        let depth = *flight
            .position
            .get_or_insert(motion.position + (travel - motion.before).min(0.0))
            - motion.position;
        let depths = [
            depth - travel + motion.before,
            depth + travel - motion.after,
        ];
        felt(
            flight.hardness,
            depths,
            motion.compliance + self.dt * self.dt / flight.mass,
        )
    }

    #[inline(always)]
    fn finish_step(&mut self, motion: &Motion, force: f64) {
        let Some(flight) = &mut self.flight else {
            return;
        };
        flight.velocity -= force * self.dt / flight.mass;
        flight.position =
            Some(flight.position.unwrap_or(motion.position) + flight.velocity * self.dt);
        flight.age += self.dt;
        if force > 0.0 {
            flight.last_touch = flight.age;
        }
        if flight.age > flight.last_touch + CLEAR || flight.age > LONGEST {
            self.flight = None;
        }
    }
}
