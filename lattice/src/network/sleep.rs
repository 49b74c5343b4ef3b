//! Stops spending time on motion that cannot be heard.

use super::state::GroupState;
use super::{FADE, Network};
use crate::plan::{Drift, Plan};

/// Ticks between looks at whether the network has died away.
const WATCH: u32 = 13;
/// The share of its loudest energy below which one group stops while others go on: 100 dB down.
const STILL: f32 = 1e-10;
/// Drift is taken out once it is this many times as wide as the ringing, squared.
const WIDE: f64 = 1e4;

impl Network {
    /// Every so often, sees whether the sound has died away or blown up.
    pub(super) fn look(&mut self, plan: &Plan) {
        self.ticks += 1;
        if self.ticks % WATCH != 2 {
            return;
        }
        plan.drifts
            .iter()
            .for_each(|drift| self.take_out(plan, drift));
        let (mut whole, steps) = ([0.0; 2], (self.substeps * self.substeps) as f32);
        self.activities.fill([0.0; 2]);
        for (grid, body) in self.grids.iter().zip(&plan.bodies) {
            if self.groups[body.group].moving {
                let activity = grid.activity();
                for sum in [&mut whole, &mut self.activities[body.group]] {
                    *sum = [sum[0] + activity[0], sum[1] + activity[1]];
                }
            }
        }
        let [speed, swing] = whole;
        if (speed + swing).is_nan() || speed + swing > 1e24 {
            return self.rest(plan);
        }
        self.watch.note([speed * steps, swing]);
        // A body can be left leaning, or creeping back, long after it can be heard.
        let [is_slow, is_small] = self.watch.is_below(self.quiet);
        let is_quiet = is_slow && (is_small || self.watch.is_below(1e-3 * self.quiet)[0]);
        self.watch.driven |= self.parts.carries().any(|carry| carry.is_active());
        if self.watch.count(is_quiet) {
            self.fade_out();
        }
        if plan.groups > 1 {
            self.still_quiet_groups(plan, steps);
        }
    }

    fn still_quiet_groups(&mut self, plan: &Plan, steps: f32) {
        for (index, group) in self
            .groups
            .iter_mut()
            .enumerate()
            .filter(|(_, group)| group.moving)
        {
            let [speed, swing] = self.activities[index];
            group.watch.note([speed * steps, swing]);
            let is_quiet = group.watch.is_below(STILL.min(self.quiet)) == [true; 2];
            let is_its = |body: usize| plan.bodies[body].group == index;
            let mut taps = self.parts.taps.iter().filter(|tap| is_its(tap.probe.body));
            if group
                .watch
                .count(is_quiet && !taps.any(|tap| tap.carry.is_active()))
            {
                *group = GroupState::default();
                let grids = self
                    .grids
                    .iter_mut()
                    .enumerate()
                    .filter(|(body, _)| is_its(*body));
                grids.for_each(|(_, grid)| grid.scale([0.0; 2]));
            }
        }
    }

    /// Takes a wide drift out of the cells. Whatever listens to them lets it go gently.
    fn take_out(&mut self, plan: &Plan, drift: &Drift) {
        let is_its = |body: usize| plan.bodies[body].group == drift.group;
        if !self.groups[drift.group].moving || self.groups[drift.group].pushed {
            return;
        }
        let amount = |grids: &[super::Grid], motion: &[f64], kind: usize| -> f64 {
            let cells = drift.cells.iter().zip(motion);
            cells
                .map(|(&(body, offset, mass), x)| {
                    mass * x * f64::from(grids[body].state()[kind][offset])
                })
                .sum()
        };
        let wide: f64 = drift
            .motions
            .iter()
            .map(|motion| amount(&self.grids, motion, 1).powi(2))
            .sum();
        let swing = |&(body, offset, mass): &(usize, usize, f64)| {
            mass * f64::from(self.grids[body].state()[1][offset]).powi(2)
        };
        if wide <= WIDE * (drift.cells.iter().map(swing).sum::<f64>() - wide) {
            return;
        }
        let steps_a_second = plan.rate * self.substeps as f64;
        self.parts
            .carry_motion(&self.grids, is_its, steps_a_second, 1.0);
        for (motion, kind) in drift
            .motions
            .iter()
            .flat_map(|motion| [(motion, 0), (motion, 1)])
        {
            let amount = amount(&self.grids, motion, kind);
            for (&(body, offset, _), x) in drift.cells.iter().zip(motion) {
                let value = &mut self.grids[body].state_mut()[kind][offset];
                *value = (f64::from(*value) - amount * x) as f32;
            }
        }
        self.parts
            .carry_motion(&self.grids, is_its, steps_a_second, -1.0);
    }

    /// Fades to silence within a few ticks, and then rests.
    pub(crate) fn fade_out(&mut self) {
        if self.awake {
            self.fading.get_or_insert(FADE);
        }
    }
}
