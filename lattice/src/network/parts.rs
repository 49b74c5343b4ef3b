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
    /// What it has applied in this step.
    pub(super) force: f64,
}

pub(super) struct Spring {
    pub(super) ends: [Probe; 2],
    pub(super) knob: Knob,
    pub(super) one_way: bool,
    /// N/m.
    pub(super) tension: f32,
    /// The force per metre a step that comes from damping inside it.
    pub(super) friction: f32,
    pub(super) force: f32,
    pub(super) carry: Carry,
}

impl Solver {
    /// Whether it can set a still body moving.
    pub(super) fn excites(&self) -> bool {
        self.gate.role != Role::Fixed && self.law.is_active()
    }

    /// Notes where its point is, before the bodies take a step.
    #[inline(always)]
    pub(super) fn begin_step(&mut self, grids: &[Grid]) {
        if let Some(slide) = self.slide.as_mut().filter(|slide| slide.is_moving) {
            self.motion.compliance = slide.advance(&mut self.from);
        }
        self.motion.position = self.relative(|probe| probe.displacement(grids));
        (self.motion.before, self.force) = (self.relative(|probe| probe.velocity(grids)), 0.0);
    }

    #[inline(always)]
    fn relative(&self, read: impl Fn(&Probe) -> f32) -> f64 {
        f64::from(read(&self.from)) - self.to.as_ref().map_or(0.0, |to| f64::from(read(to)))
    }

    /// Solves its law against the motion so far, and returns how much its force changed.
    #[inline(always)]
    pub(super) fn solve(&mut self, grids: &mut [Grid], frame: usize) -> f64 {
        self.motion.after =
            self.relative(|probe| probe.velocity(grids)) - self.force * self.motion.compliance;
        let change = self.law.force(&self.motion, frame) - self.force;
        if change != 0.0 {
            self.force += change;
            self.from.push(grids, change as f32);
            self.to.iter().for_each(|to| to.push(grids, -change as f32));
        }
        change.abs()
    }
}

impl Spring {
    /// Works out its force, before the bodies take a step.
    #[inline(always)]
    pub(super) fn begin_step(&mut self, grids: &[Grid], steps_a_second: f32) {
        let [from, to] = &self.ends;
        self.force = self.tension * self.carry.onto(from.displacement(grids), steps_a_second);
        if !self.one_way {
            self.force += self.friction * (from.velocity(grids) - to.velocity(grids))
                - self.tension * to.displacement(grids);
        }
    }

    #[inline(always)]
    pub(super) fn pull(&self, grids: &mut [Grid]) {
        self.ends[1].push(grids, self.force);
        if !self.one_way {
            self.ends[0].push(grids, -self.force);
        }
    }
}

/// Everything on a network's bodies. The player's hand is the last driver and the last solver.
#[derive(Default)]
pub(super) struct Parts {
    pub(super) springs: Vec<Spring>,
    pub(super) drivers: Vec<Driver>,
    pub(super) solvers: Vec<Solver>,
    pub(super) taps: Vec<Tap>,
    pub(super) holders: Vec<Holder>,
}

impl Parts {
    /// Whether any two solvers share a cell. Among very many, it is not worth finding out.
    pub(super) fn solvers_meet(&self) -> bool {
        let solvers = self
            .solvers
            .iter()
            .filter(|it| it.to.is_none() || it.law.is_active());
        let probes = solvers.enumerate().flat_map(|(index, it)| {
            let ends = [Some(&it.from), it.to.as_ref()];
            ends.into_iter().flatten().map(move |probe| (index, probe))
        });
        probes.clone().count() > 64
            || probes
                .clone()
                .any(|(a, one)| probes.clone().any(|(b, other)| a < b && one.meets(other)))
    }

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
