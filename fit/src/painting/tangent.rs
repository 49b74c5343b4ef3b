//! One Levenberg-Marquardt step, whose length is measured by smoothness so that it is smooth too.

use super::score::Score;
use super::smoothness::Smoothness;
use crate::algebra::{Symmetric, add, dot};

/// The weight of smoothness beside the misses.
pub(super) const SMOOTH: f64 = 0.07;

/// Some paint, and how it fares.
pub(super) struct Trial<'a> {
    pub(super) wishes: Vec<f64>,
    pub(super) score: Score<'a>,
    pub(super) cost: f64,
}

/// The misses near one paint, as straight lines. There are fewer of them than nodes, so steps are solved among them.
pub(super) struct Tangent {
    /// Where each miss is in the score, and its slope: a row of J.
    places: Vec<usize>,
    slopes: Vec<Vec<f64>>,
    /// The smoothest way to change each, Q⁻¹ Jᵀ; and what each way does to the others, J Q⁻¹ Jᵀ.
    ways: Vec<Vec<f64>>,
    overlaps: Symmetric,
}

impl Tangent {
    pub(super) fn new(
        rows: impl Iterator<Item = (usize, Vec<f64>)>,
        smoothness: &Smoothness,
    ) -> Self {
        let (places, slopes): (Vec<_>, Vec<_>) = rows.unzip();
        let ways = Vec::from_iter(
            slopes
                .iter()
                .map(|slope| smoothness.inverse.solve(slope.clone())),
        );
        let mut overlaps = Symmetric::new(&vec![0; slopes.len()]);
        for (row, column) in
            (0..slopes.len()).flat_map(|row| (0..=row).map(move |column| (row, column)))
        {
            *overlaps.at(row, column) = dot(&slopes[row], &ways[column]);
        }
        Self {
            places,
            slopes,
            ways,
            overlaps,
        }
    }

    /// One step, and if that falls short a second that makes up for the curve of the aims' misses.
    pub(super) fn step<'a>(
        &self,
        now: &Trial,
        caution: f64,
        trial: impl Fn(Vec<f64>) -> Option<Trial<'a>>,
    ) -> Option<Trial<'a>> {
        let mut matrix = self.overlaps.clone();
        (0..self.places.len()).for_each(|row| *matrix.at(row, row) += SMOOTH + caution);
        let factors = matrix.factor();
        let mended = |mut wishes: Vec<f64>, misses: Vec<f64>| {
            for (way, amount) in self.ways.iter().zip(factors.solve(misses)) {
                add(&mut wishes, -amount, way);
            }
            trial(wishes)
        };
        let foreseen = |wishes: &[f64]| {
            let mut change = wishes.to_vec();
            add(&mut change, -1.0, &now.wishes);
            let rows = self.places.iter().zip(&self.slopes);
            Vec::from_iter(
                rows.map(|(&place, slope)| now.score.misses[place] + dot(slope, &change)),
            )
        };
        let faded = Vec::from_iter(
            now.wishes
                .iter()
                .map(|wish| wish * caution / (SMOOTH + caution)),
        );
        let first = mended(faded.clone(), foreseen(&faded))?;
        if first.score.owners != now.score.owners {
            return Some(first);
        }
        let surprise = |(&place, foreseen): (&usize, f64)| match place < 3 * now.score.owners.len()
        {
            true => first.score.misses[place] - foreseen,
            false => 0.0,
        };
        let surprises = Vec::from_iter(
            self.places
                .iter()
                .zip(foreseen(&first.wishes))
                .map(surprise),
        );
        if dot(&surprises, &surprises) < 0.2 * (now.cost - first.cost) {
            return Some(first);
        }
        let second = mended(first.wishes.clone(), surprises);
        second
            .filter(|second| second.cost < first.cost)
            .or(Some(first))
    }
}
