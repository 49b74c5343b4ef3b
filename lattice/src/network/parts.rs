//! The parts of a network that sit on its bodies.

use super::carry::Carry;
use super::gate::{Gate, Role};
use super::holder::Holder;
use super::probe::Probe;
use super::slide::Slide;
use super::tap::Tap;
use crate::controls::Knob;
use crate::exciters::{Drive, Law, Motion, Pusher};
use crate::kernel::Grid;
use crate::tick::TICK;

/// Pushes with a force that is known ahead of time.
pub(super) struct Driver {
    pub(super) gate: Gate,
    pub(super) probe: Probe,
    pub(super) drive: Box<dyn Drive>,
    pub(super) forces: [f32; TICK],
}

/// Pushes with a force that depends on the motion.
pub(super) struct Solver {
    pub(super) gate: Gate,
    pub(super) from: Probe,
    /// What it pushes against, if not the ground.
    pub(super) to: Option<Probe>,
    /// If it is a tool's.
    pub(super) slide: Option<Slide>,
    pub(super) law: Box<dyn Law>,
    pub(super) motion: Motion,
    /// The first of the solvers that it shares cells with, directly or through others.
    pub(super) crowd: Option<usize>,
}

pub(super) struct Spring {
    pub(super) ends: [Probe; 2],
    pub(super) knob: Knob,
    pub(super) one_way: bool,
    /// N/m.
    pub(super) tension: f32,
    /// The force per metre a step that comes from damping inside it.
    pub(super) friction: f32,
    pub(super) carry: Carry,
}

impl Solver {
    /// Whether it can set a still body moving.
    pub(super) fn excites(&self) -> bool {
        self.gate.role != Role::Fixed && self.law.is_active()
    }

    pub(super) fn probes(&self) -> impl Iterator<Item = &Probe> {
        [&self.from].into_iter().chain(&self.to)
    }
}

/// Everything on a network's bodies. Unless it is a voice's, the player's hand is the last driver and the last solver.
#[derive(Default)]
pub(super) struct Parts {
    pub(super) springs: Vec<Spring>,
    pub(super) drivers: Vec<Driver>,
    pub(super) solvers: Vec<Solver>,
    pub(super) taps: Vec<Tap>,
    pub(super) holders: Vec<Holder>,
}

impl Parts {
    pub(super) fn probes(&mut self) -> impl Iterator<Item = &mut Probe> {
        let springs = self.springs.iter_mut().flat_map(|spring| &mut spring.ends);
        let solvers = self
            .solvers
            .iter_mut()
            .flat_map(|it| [Some(&mut it.from), it.to.as_mut()]);
        springs
            .chain(solvers.flatten())
            .chain(self.drivers.iter_mut().map(|driver| &mut driver.probe))
            .chain(self.taps.iter_mut().map(|tap| &mut tap.probe))
    }

    /// Each part that pushes, with its gate and its point.
    pub(super) fn pushers(
        &mut self,
    ) -> impl Iterator<Item = (&mut dyn Pusher, &mut Gate, &mut Probe)> {
        let drivers = self
            .drivers
            .iter_mut()
            .map(|it| (&mut *it.drive as _, &mut it.gate, &mut it.probe));
        drivers.chain(
            self.solvers
                .iter_mut()
                .map(|it| (&mut *it.law as _, &mut it.gate, &mut it.from)),
        )
    }

    /// Each gate, with the body that its part is on.
    pub(super) fn gates(&self) -> impl Iterator<Item = (&Gate, usize)> + Clone {
        let drivers = self.drivers.iter().map(|it| (&it.gate, it.probe.body));
        drivers.chain(self.solvers.iter().map(|it| (&it.gate, it.from.body)))
    }

    pub(super) fn carries(&self) -> impl Iterator<Item = &Carry> {
        let springs = self.springs.iter().map(|spring| &spring.carry);
        springs.chain(self.taps.iter().map(|tap| &tap.carry))
    }

    /// Adds the motion of some bodies, times `sign`, to the carry of whatever listens to them.
    pub(super) fn carry_motion(
        &mut self,
        grids: &[Grid],
        picks: impl Fn(usize) -> bool,
        steps_a_second: f64,
        sign: f64,
    ) {
        let springs = self.springs.iter_mut().filter(|spring| spring.one_way);
        let springs = springs.map(|spring| (&spring.ends[0], &mut spring.carry, false));
        let taps = self
            .taps
            .iter_mut()
            .map(|tap| (&tap.probe, &mut tap.carry, tap.reads_velocity));
        for (probe, carry, reads_velocity) in springs.chain(taps).filter(|it| picks(it.0.body)) {
            let velocity = sign * f64::from(probe.velocity(grids)) * steps_a_second;
            match reads_velocity {
                true => carry.add(velocity, 0.0),
                false => carry.add(sign * f64::from(probe.displacement(grids)), velocity),
            }
        }
    }
}
