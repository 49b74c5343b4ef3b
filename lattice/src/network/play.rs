//! What a player does to a network.

use super::Network;
use super::gate::{Gate, Role};
use super::watch::Watch;
use crate::Id;
use crate::controls::{Consoles, Values};
use crate::exciters::Strike;
use crate::plan::Plan;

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
    /// Fires plucks, hammers and the like.
    pub(crate) fn fire(&mut self, plan: &Plan, values: &Values, which: Which, strength: f64) {
        self.make_way(plan);
        let ratio = self.ratio();
        for (pusher, gate, probe) in self.parts.pushers() {
            if gate.role == Role::Fired && which.picks(gate) {
                pusher.fire(&Strike {
                    values: gate.values(|knob| values.target(knob)),
                    rate: plan.rate,
                    ratio,
                    strength,
                });
                self.stale |= std::mem::take(&mut self.bodies[probe.body].damped);
                self.groups[plan.bodies[probe.body].group].watch = Watch::default();
            }
        }
    }

    /// Sets how hard bows, winds, waves and noises play: 0 stops them, and 1 is as written.
    pub(crate) fn sustain(&mut self, which: Which, level: f64, at_once: bool) {
        for (_, gate, probe) in self.parts.pushers() {
            if gate.role == Role::Sustained && which.picks(gate) {
                gate.target = level;
                gate.level = if at_once { level } else { gate.level };
                self.stale |= level > 0.0 && std::mem::take(&mut self.bodies[probe.body].damped);
            }
        }
    }

    /// Puts every body under one channel's pedal and faders.
    pub(crate) fn assign(&mut self, channel: u8) {
        self.bodies
            .iter_mut()
            .for_each(|state| state.channel = Some(channel));
    }

    /// Likewise for the bodies that a key plays, and those that they drive.
    pub(crate) fn assign_under(
        &mut self,
        plan: &Plan,
        values: &Values,
        consoles: &Consoles,
        note: crate::Note,
    ) {
        let group = |body: usize| plan.bodies[body].group;
        let mut struck = self
            .parts
            .gates()
            .filter(|(gate, _)| gate.key == Some(note.key));
        let driven = |played: usize, body: usize| {
            let mut joins = plan.joins.iter();
            played == group(body)
                || joins.any(|it| {
                    [played, group(body)] == [&it.from, &it.to].map(|end| group(end.body))
                })
        };
        for (_, played) in &mut struck {
            for (body, state) in self.bodies.iter_mut().enumerate() {
                if driven(group(played), body) {
                    state.channel = Some(note.channel);
                }
            }
        }
        drop(struck);
        self.follow(consoles);
        // A still body starts at its channel's volume. A ringing one moves there smoothly.
        let groups = std::mem::take(&mut self.groups);
        self.set_faders(values, |body| (!groups[group(body)].moving).then_some(true));
        self.groups = groups;
    }

    pub(crate) fn has_key(&self, key: u8) -> bool {
        self.parts.gates().any(|(gate, _)| gate.key == Some(key))
    }

    /// Whether it has anything that a key holds.
    pub(crate) fn can_sustain(&self) -> bool {
        self.parts
            .gates()
            .any(|(gate, _)| gate.role == Role::Sustained)
    }

    pub(crate) fn is_sustained(&self) -> bool {
        self.parts
            .gates()
            .any(|(gate, _)| gate.role == Role::Sustained && gate.target > 0.0)
    }

    /// Damps every body, as when a voice's key is let go, or lifts the dampers again.
    pub(crate) fn damp(&mut self, damped: bool) {
        self.bodies.iter_mut().for_each(|body| body.damped = damped);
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
        values: &Values,
        (body, cell): (usize, usize),
        force: f64,
    ) {
        self.make_way(plan);
        let (dt, Some(hand)) = (plan.step(self.substeps), self.parts.drivers.last_mut()) else {
            return;
        };
        hand.probe.move_to(plan, body, cell);
        hand.probe.settle(plan, values, &self.bodies[body], dt);
        hand.gate.held[..2].copy_from_slice(&[force, (TOUCH * plan.rate).floor() / plan.rate]);
        hand.drive.fire(&Strike {
            values: hand.gate.held,
            rate: plan.rate,
            ratio: 1.0,
            strength: 1.0,
        });
        self.stale |= std::mem::take(&mut self.bodies[body].damped);
        self.groups[plan.bodies[body].group].watch = Watch::default();
    }

    /// Bows one cell with the hand, in m/s. A velocity of 0 lifts the bow.
    pub(crate) fn stroke(&mut self, plan: &Plan, (body, cell): (usize, usize), velocity: f64) {
        // In impedances: midway between the forces that slip twice a period and that scrape.
        const PRESSING: f64 = 13.0;
        let Some(hand) = self.parts.solvers.last_mut() else {
            return;
        };
        hand.gate.target = f64::from(velocity != 0.0);
        if velocity != 0.0 {
            let force = PRESSING * self.bodies[body].material.impedance() * velocity.abs();
            hand.gate.held[..2].copy_from_slice(&[force, velocity]);
            hand.from.move_to(plan, body, cell);
            (hand.motion.compliance, self.bodies[body].damped, self.stale) = (0.0, false, true);
        }
    }

    /// Stops every exciter and fades out.
    pub(crate) fn silence(&mut self) {
        for (_, gate, _) in self.parts.pushers().filter(|(_, gate, _)| gate.is_held()) {
            gate.target = 0.0;
        }
        self.parts
            .drivers
            .iter_mut()
            .for_each(|driver| driver.drive.stop());
        self.watch.quiet_looks = 0;
        self.fade_out();
    }

    /// Makes way for a new sound, which must not be lost to a fade or judged against an old one.
    fn make_way(&mut self, plan: &Plan) {
        if self.fading.is_some() {
            self.rest(plan);
        }
        (self.watch, self.ticks) = (Watch::default(), 0);
    }
}
