//! What a player does to a network.

use super::parts::{Gate, Role};
use super::{Controls, Network, Plan, Watch};
use crate::Id;
use crate::exciters::{Law, Source};

/// Seconds that the hand takes to pluck.
const TOUCH: f64 = 0.001;

/// Which exciters are meant.
#[derive(Clone, Copy)]
pub(crate) enum Which {
    All,
    Named(Id),
    OnKey(u8),
    /// Those that no key holds.
    Unbound,
}

impl Which {
    fn picks(self, gate: &Gate) -> bool {
        match self {
            Self::All => true,
            Self::Named(id) => gate.id == id,
            Self::OnKey(key) => gate.key == Some(key),
            Self::Unbound => gate.key.is_none(),
        }
    }
}

impl Network {
    /// Fires plucks and hammers.
    pub(crate) fn fire(&mut self, plan: &Plan, controls: &Controls, which: Which, strength: f64) {
        self.begin(plan);
        let ratio = self.ratio();
        for drive in self
            .parts
            .drives
            .iter_mut()
            .filter(|drive| which.picks(&drive.gate) && drive.gate.role != Role::Hand)
        {
            if let Source::Pluck(pluck) = &mut drive.source {
                pluck.fire(controls, plan.rate, strength);
                self.stale |= std::mem::take(&mut self.bodies[drive.probe.body].damped);
            }
        }
        for solver in self
            .parts
            .solvers
            .iter_mut()
            .filter(|solver| which.picks(&solver.gate))
        {
            if let Law::Hammer(hammer) = &mut solver.law {
                hammer.fire(controls, ratio, strength);
                self.stale |= std::mem::take(&mut self.bodies[solver.from.body].damped);
            }
        }
    }

    /// Sets how hard bows, reeds, waves and noises play: 0 stops them, and 1 is as written.
    pub(crate) fn sustain(&mut self, which: Which, level: f64, at_once: bool) {
        for (gate, body) in self
            .parts
            .gates()
            .filter(|(gate, _)| gate.role == Role::Sustained && which.picks(gate))
        {
            gate.target = level;
            gate.level = if at_once { level } else { gate.level };
            self.stale |= level > 0.0 && std::mem::take(&mut self.bodies[body].damped);
        }
    }

    pub(crate) fn has_key(&mut self, key: u8) -> bool {
        self.parts.gates().any(|(gate, _)| gate.key == Some(key))
    }

    pub(crate) fn is_sustained(&mut self) -> bool {
        self.parts
            .gates()
            .any(|(gate, _)| gate.role == Role::Sustained && gate.target > 0.0)
    }

    /// Damps every body, as when a voice's key is let go.
    pub(crate) fn damp(&mut self) {
        self.bodies.iter_mut().for_each(|body| body.damped = true);
        self.stale = true;
    }

    /// Damps the bodies that a key plays, unless another key that is `held` plays them too.
    pub(crate) fn damp_under(&mut self, key: u8, held: impl Fn(u8) -> bool) {
        for (_, body) in self.parts.gates().filter(|(gate, _)| gate.key == Some(key)) {
            self.bodies[body].damped = true;
        }
        for (_, body) in self
            .parts
            .gates()
            .filter(|(gate, _)| gate.key.is_some_and(&held))
        {
            self.bodies[body].damped = false;
        }
        self.stale = true;
    }

    /// Plucks one cell with the hand, in newtons.
    pub(crate) fn touch(
        &mut self,
        plan: &Plan,
        controls: &Controls,
        (body, cell): (usize, usize),
        force: f64,
    ) {
        self.begin(plan);
        let (dt, Some(hand)) = (plan.step(self.substeps), self.parts.drives.last_mut()) else {
            return;
        };
        hand.probe.move_to(plan, body, cell);
        hand.probe
            .place(plan, controls, &self.bodies[body].material, dt);
        if let Source::Pluck(pluck) = &mut hand.source {
            pluck.start(force, (TOUCH * plan.rate) as u32);
        }
        self.stale |= std::mem::take(&mut self.bodies[body].damped);
    }

    /// Bows one cell with the hand, in m/s. A velocity of 0 lifts the bow.
    pub(crate) fn stroke(&mut self, plan: &Plan, (body, cell): (usize, usize), velocity: f64) {
        // In impedances: midway between the forces that slip twice a period and that scrape.
        const PRESSING: f64 = 13.0;
        let Some(hand) = self.parts.solvers.last_mut() else {
            return;
        };
        hand.gate.target = f64::from(velocity != 0.0);
        if let Law::Bow(bow) = &mut hand.law
            && velocity != 0.0
        {
            bow.held = [
                PRESSING * self.bodies[body].material.impedance() * velocity.abs(),
                velocity,
            ];
            hand.from.move_to(plan, body, cell);
            (hand.motion.compliance, self.bodies[body].damped, self.stale) = (0.0, false, true);
        }
    }

    /// Stops every exciter and fades out.
    pub(crate) fn silence(&mut self) {
        self.parts
            .gates()
            .filter(|(gate, _)| gate.role != Role::Fixed)
            .for_each(|(gate, _)| gate.target = 0.0);
        for drive in &mut self.parts.drives {
            if let Source::Pluck(pluck) = &mut drive.source {
                pluck.start(0.0, 0);
            }
        }
        self.watch.quiet_looks = 0;
        self.fade_out();
    }

    /// Makes way for a new sound, which must not be lost to a fade or judged against an old one.
    fn begin(&mut self, plan: &Plan) {
        if self.fading.is_some() {
            self.rest(plan);
        }
        self.watch = Watch::default();
    }
}
