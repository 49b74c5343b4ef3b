//! How far a painted body is from its goal, as a list of misses whose squares are to be small.

use cymatic_lattice::Layer;

use super::canvas::{GAIN, TENSION};
use super::ringing::Ringing;
use super::{Canvas, Ears, Goal, Stage};
use crate::algebra::add;

/// A level this many times too low misses little more than silence does, so a mode can change sign at the mic.
const KNEE: f64 = 3.0;
/// The weight of the rise in the highest eigenvalue, which costs steps; and the power by which it is estimated.
const STEPS: f64 = 2.0;
const STEEPNESS: f64 = 3.0;
/// An unwanted mode whose miss changes less than this is left alone for a step.
const NEGLIGIBLE: f64 = 0.02;

/// Logarithms of a mode's or an aim's eigenvalue, damping and level.
pub(super) type Traits = [f64; 3];

/// The goal as one stage sees it.
pub(super) struct Judge<'a> {
    pub(super) canvas: &'a Canvas,
    goal: &'a Goal,
    ears: &'a Ears,
    stage: Stage,
    aims: Vec<Traits>,
    floor: f64,
    count: usize,
}

pub(super) struct Score<'a> {
    pub(super) ringing: Ringing<'a>,
    pub(super) modes: Vec<Traits>,
    /// For each aim, the mode that stands for it.
    pub(super) owners: Vec<usize>,
    /// Three for each aim, one for the steps, and one for each of the other modes.
    pub(super) misses: Vec<f64>,
    /// The slope of the miss for the steps.
    steps: Vec<f64>,
}

impl Score<'_> {
    /// The modes that stand for no aim.
    pub(super) fn spares(&self) -> impl Iterator<Item = usize> {
        (0..self.modes.len()).filter(|mode| self.owners.binary_search(mode).is_err())
    }
}

impl<'a> Judge<'a> {
    /// It looks at `count` modes.
    pub(super) fn new(
        canvas: &'a Canvas,
        goal: &'a Goal,
        ears: &'a Ears,
        stage: Stage,
        count: usize,
    ) -> Self {
        let traits = |aim: &super::Aim| {
            let it = aim.partial;
            [
                canvas.skeleton.eigenvalue(it.hz).ln(),
                it.damping.ln(),
                it.level(),
            ]
        };
        let mut aims = Vec::from_iter(goal.aims.iter().map(traits));
        for at in (0..20).flat_map(|_| 1..goal.aims.len()) {
            let push = (stage.gap / 866.0 - (aims[at][0] - aims[at - 1][0])).max(0.0) / 2.0;
            aims[at - 1][0] -= push;
            aims[at][0] += push;
        }
        Self {
            canvas,
            goal,
            ears,
            stage,
            aims,
            floor: goal.floor(),
            count,
        }
    }

    /// `None` if there are too few modes.
    pub(super) fn score(&self, paint: &[f64]) -> Option<Score<'a>> {
        let ringing = Ringing::new(self.canvas, paint, self.aims[0][0].exp(), self.count);
        let traits = |(mode, pair): (usize, &crate::algebra::Pair)| {
            [
                pair.value.ln(),
                ringing.damping(mode).ln(),
                self.ears.level(&ringing, mode) + paint[GAIN],
            ]
        };
        let modes = Vec::from_iter(ringing.modes().iter().enumerate().map(traits));
        if modes.len() < self.aims.len() {
            return None;
        }
        let (owners, (steps_miss, steps)) = (self.assign(&modes), self.steps(paint));
        let of_aim = |(aim, &mode): (usize, &usize)| self.misses(aim, &modes[mode]).map(|it| it.0);
        let mut misses = Vec::from_iter(owners.iter().enumerate().flat_map(of_aim));
        misses.push(steps_miss);
        let mut score = Score {
            ringing,
            modes,
            owners,
            misses,
            steps,
        };
        let spare = Vec::from_iter(
            score
                .spares()
                .map(|mode| self.intrusion(&score.modes[mode]).0),
        );
        score.misses.extend(spare);
        Some(score)
    }

    /// A mode's misses in pitch, decay and level, each with its slope against that trait.
    fn misses(&self, aim: usize, mode: &Traits) -> [(f64, f64); 3] {
        let Stage {
            pitch,
            decay,
            level,
            minor,
            ..
        } = self.stage;
        let weight = if self.goal.aims[aim].is_main {
            1.0
        } else {
            minor
        };
        let [sharp, short, loud] = std::array::from_fn(|which| mode[which] - self.aims[aim][which]);
        let counts = self.ears.points.is_some() && (loud < 0.0 || self.goal.is_whole_sound());
        let (level, size) = (
            weight * level * f64::from(counts),
            KNEE * loud.min(100.0).exp(),
        );
        [
            (weight * pitch * sharp / 2.0, weight * pitch / 2.0),
            (weight * decay * short, weight * decay),
            (
                level * (size.asinh() - KNEE.asinh()),
                level * size / (1.0 + size * size).sqrt(),
            ),
        ]
    }

    /// The miss of a mode that stands for no aim, with its slope against its level.
    fn intrusion(&self, mode: &Traits) -> (f64, f64) {
        let power = (2.0 * (mode[2] - self.floor).min(100.0)).exp();
        (
            self.stage.quiet * power.ln_1p() / 2.0,
            self.stage.quiet * power / (1.0 + power),
        )
    }

    /// The cheapest modes for the aims, in order. Modes are chosen anew at every step, so they may cross.
    fn assign(&self, modes: &[Traits]) -> Vec<usize> {
        if self.goal.is_consecutive {
            return (0..self.aims.len()).collect();
        }
        let spare = Vec::from_iter(modes.iter().map(|mode| self.intrusion(mode).0.powi(2)));
        // For each number of modes used up: the least cost so far, and the modes that were taken.
        let mut best = vec![(0.0, Vec::new()); modes.len() + 1];
        for aim in 0..self.aims.len() {
            let mut next = vec![(f64::INFINITY, Vec::new()); modes.len() + 1];
            // Keys tune a body's lowest mode, so that must be the lowest aim.
            let is_pinned = aim == 0 && self.canvas.is_alone();
            for mode in aim..modes.len() {
                let missed: f64 = self
                    .misses(aim, &modes[mode])
                    .iter()
                    .map(|it| it.0 * it.0)
                    .sum();
                let cost = best[mode].0 + missed - spare[mode];
                next[mode + 1] = match mode == aim || (cost < next[mode].0 && !is_pinned) {
                    true => (cost, [&best[mode].1[..], &[mode]].concat()),
                    false => next[mode].clone(),
                };
            }
            best = next;
        }
        best.swap_remove(modes.len()).1
    }

    /// The miss for how far the paint raises the highest eigenvalue, and its slope.
    fn steps(&self, paint: &[f64]) -> (f64, Vec<f64>) {
        let nodes = || {
            self.canvas
                .span(Layer::Tension)
                .zip(self.canvas.span(Layer::Mass))
        };
        let part =
            |(tension, mass): (usize, usize)| (STEEPNESS * (paint[tension] - paint[mass])).exp();
        let (whole, mut slope) = (nodes().map(part).sum::<f64>(), vec![0.0; paint.len()]);
        let rise = (whole / nodes().len() as f64).ln() / STEEPNESS + paint[TENSION];
        if rise > 0.0 {
            slope[TENSION] = STEPS;
            for node in nodes() {
                let share = STEPS * part(node) / whole;
                (slope[node.0], slope[node.1]) = (share, -share);
            }
        }
        (STEPS * rise.max(0.0), slope)
    }

    /// The misses that count, by their place in the score, each with its slope against the paint.
    pub(super) fn slopes(&self, score: &Score) -> Vec<(usize, Vec<f64>)> {
        let mut rows = Vec::new();
        let mut extend = |mode: usize, first: usize, weights: &[f64]| {
            let traits =
                self.slopes_of_traits(&score.ringing, mode, weights[weights.len() - 1] != 0.0);
            let weighed = traits.into_iter().skip(3 - weights.len()).zip(weights);
            for (place, (mut slope, &weight)) in (first..).zip(weighed).filter(|it| *it.1.1 != 0.0)
            {
                slope.iter_mut().for_each(|it| *it *= weight);
                rows.push((place, slope));
            }
        };
        for (aim, &mode) in score.owners.iter().enumerate() {
            extend(
                mode,
                3 * aim,
                &self.misses(aim, &score.modes[mode]).map(|it| it.1),
            );
        }
        let steps = 3 * score.owners.len();
        for (place, mode) in (steps + 1..).zip(score.spares()) {
            let weight = self.intrusion(&score.modes[mode]).1;
            if weight > NEGLIGIBLE {
                extend(mode, place, &[weight]);
            }
        }
        rows.push((steps, score.steps.clone()));
        rows
    }

    fn slopes_of_traits(&self, ringing: &Ringing, mode: usize, needs_level: bool) -> [Vec<f64>; 3] {
        let value = ringing.slope_of_value(mode);
        let damping = match needs_level || self.stage.decay > 0.0 {
            true => ringing.slope_of_damping(mode, &value),
            false => Vec::new(),
        };
        let mut level = Vec::new();
        if let Some(points) = self.ears.points.as_ref().filter(|_| needs_level) {
            level = ringing.slope_of_level(mode, points);
            add(
                &mut level,
                self.ears.colour(ringing.modes()[mode].value).1,
                &value,
            );
            add(&mut level, -0.5, &damping);
            level[GAIN] = 1.0;
        }
        [value, damping, level]
    }
}
