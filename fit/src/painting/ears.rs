//! Where a body is struck and heard, and so how loud each mode is.

use super::ringing::Ringing;
use super::score::Score;
use super::{Canvas, Goal};
use crate::algebra::gather;

/// The hammer touches for this many cycles of the highest aim, which leaves out most that is above it.
pub(crate) const HAMMER_CYCLES: f64 = 1.2;
/// Nepers that such a blow has lost at the highest aim, and at most.
const DULLING: [f64; 2] = [0.54 * HAMMER_CYCLES * HAMMER_CYCLES, 4.0];
/// The most cells that are tried for the strike and the mic.
const PLACES: usize = 110;

#[derive(Clone, Default)]
pub(crate) struct Ears {
    /// The masses under the strike and under the mic, with their shares. Without them, levels do not count.
    pub(crate) points: Option<[Vec<(usize, f64)>; 2]>,
    /// The mic senses displacement, which is darker than velocity.
    pub(crate) is_dark: bool,
    /// The eigenvalue of the highest aim, if the fit chooses the hammer.
    top: Option<f64>,
    gain: f64,
}

impl Ears {
    /// For a strike and a mic that stay where they are.
    pub(crate) fn fixed(points: Option<[Vec<(usize, f64)>; 2]>) -> Self {
        Self {
            points,
            ..Self::default()
        }
    }

    /// The two cells at which the modes already sound most like the goal.
    pub(super) fn best(canvas: &Canvas, goal: &Goal, score: &Score) -> Self {
        let (ringing, floor) = (&score.ringing, goal.floor());
        let own = Vec::from_iter(
            (0..canvas.masses.len()).filter(|&row| canvas.masses[row].body == canvas.body),
        );
        let rows = Vec::from_iter(
            (0..own.len().min(PLACES)).map(|at| own[at * own.len() / own.len().min(PLACES)]),
        );
        let sizes = |&row: &usize| {
            Vec::from_iter(
                ringing
                    .modes()
                    .iter()
                    .map(|it| (it.vector[row].abs() + 1e-9).ln()),
            )
        };
        let sizes = Vec::from_iter(rows.iter().map(sizes));
        let weights = Vec::from_iter(
            goal.aims
                .iter()
                .map(|aim| if aim.is_main { 1.0 } else { 0.25 }),
        );
        let wanted = Vec::from_iter(goal.aims.iter().map(|aim| aim.partial.level()));
        let mut best = (f64::MAX, Self::default());
        // A loose body's slow swing would swamp a mic that senses displacement.
        for is_dark in [false, true]
            .into_iter()
            .filter(|&is_dark| !is_dark || ringing.drifts == 0)
        {
            let ears = Self {
                is_dark,
                top: Some(canvas.skeleton.eigenvalue(goal.highest())),
                ..Self::default()
            };
            let tones =
                Vec::from_iter((0..ringing.modes().len()).map(|mode| ears.level(ringing, mode)));
            for (a, b) in (0..rows.len()).flat_map(|a| (0..a.max(1)).map(move |b| (a, b))) {
                let level = |mode: usize| sizes[a][mode] + sizes[b][mode] + tones[mode];
                let lacks = || {
                    (score.owners.iter().zip(&wanted))
                        .map(|(&mode, wanted)| wanted - level(mode))
                        .zip(&weights)
                };
                let gain = lacks().map(|(lack, weight)| lack * weight).sum::<f64>()
                    / weights.iter().sum::<f64>();
                let missed: f64 = lacks()
                    .map(|(lack, weight)| weight * (lack - gain).powi(2))
                    .sum();
                let spare = score
                    .spares()
                    .map(|mode| (level(mode) + gain - floor + 0.3).max(0.0).powi(2));
                let cost = missed + spare.sum::<f64>() / 4.0;
                if cost < best.0 {
                    // The hammer takes the heavier cell, which it disturbs less.
                    let mut pair = [rows[a], rows[b]];
                    pair.sort_by(|&a, &b| ringing.masses[b].total_cmp(&ringing.masses[a]));
                    let points = Some(pair.map(|row| vec![(row, 1.0)]));
                    best = (
                        cost,
                        Self {
                            points,
                            gain,
                            ..ears.clone()
                        },
                    );
                }
            }
        }
        best.1
    }

    /// A mode's [level](crate::hearing::Partial::level).
    pub(super) fn level(&self, ringing: &Ringing, mode: usize) -> f64 {
        let pair = &ringing.modes()[mode];
        let moved = self
            .points
            .iter()
            .flatten()
            .map(|point| gather(point, &pair.vector));
        let size = (moved.product::<f64>().abs() + 1e-30).ln();
        size + self.gain + self.colour(pair.value).0 - ringing.damping(mode).ln() / 2.0
    }

    /// The nepers that the hammer and the mic add to a mode, and their slope against the logarithm of its eigenvalue.
    pub(super) fn colour(&self, value: f64) -> (f64, f64) {
        let tilt = -0.5 * f64::from(self.is_dark);
        let dulling = self.top.map_or(0.0, |top| DULLING[0] * value / top);
        let slope = if dulling < DULLING[1] { dulling } else { 0.0 };
        (tilt * value.ln() - dulling.min(DULLING[1]), tilt - slope)
    }
}
