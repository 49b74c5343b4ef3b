//! A felt hammer: a free mass whose felt pushes with the 2.5th power of its squeeze (Chaigne and
//! Askenfelt, 1994). A faster hammer meets harder felt, leaves sooner and sounds brighter.

use super::Motion;
use super::barrier::push;
use crate::network::{Controls, Knob};

const EXPONENT: f64 = 2.5;
/// Seconds without touching after which the hammer has fallen clear.
const CLEAR: f64 = 0.01;
/// Seconds after which it is lifted off whatever it is still pushing along.
const LONGEST: f64 = 0.25;

pub(crate) struct Hammer {
    /// Mass, speed and hardness.
    knobs: [Knob; 3],
    pub(super) dt: f64,
    pub(super) flight: Option<Flight>,
}

#[derive(Clone, Copy)]
pub(super) struct Flight {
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

impl Hammer {
    pub(crate) fn new(knobs: [Knob; 3]) -> Self {
        Self {
            knobs,
            dt: 0.0,
            flight: None,
        }
    }

    /// Like a piano's, the hammers of higher voices are lighter and harder: the time in contact
    /// halves every two octaves.
    pub(crate) fn fire(&mut self, controls: &Controls, ratio: f64, strength: f64) {
        let ([mass, speed, hardness], quicker) =
            (self.knobs.map(|knob| controls.target(knob)), ratio.sqrt());
        let hardness = hardness * (1e3 * quicker).powf(EXPONENT);
        self.flight = Some(Flight {
            mass: mass / quicker,
            hardness,
            position: None,
            velocity: speed * strength,
            age: 0.0,
            last_touch: 0.0,
        });
    }

    pub(super) fn force(&mut self, motion: &Motion) -> f64 {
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
        push(
            flight.hardness,
            EXPONENT,
            |depth| depth * depth.sqrt(),
            depths,
            motion.compliance + self.dt * self.dt / flight.mass,
        )
    }

    pub(super) fn recoil(&mut self, motion: &Motion, force: f64) {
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
