//! Modes that the lattice works out from a body's outline, and how strongly each is struck at a place.

use std::sync::Arc;

use cymatic_lattice::{Body, Cells, Instrument};

use super::Timbre;
use crate::Mode;
use crate::error::{Error, tame, within};

/// Hz above which a mode takes no share of the level.
const AUDIBLE: f32 = 18_000.0;
/// Amplitudes go as frequency to this power.
const TILT: f32 = -0.25;

/// The lowest modes of a lattice body: their ratios, and their motion everywhere on it.
/// Clones share their memory.
#[derive(Clone, Debug, PartialEq)]
pub struct ModeShapes(Arc<Grid>);

#[derive(Debug, PartialEq)]
struct Grid {
    /// Cells along each axis.
    size: [usize; 3],
    /// Each mode's frequency over the lowest's, and its motion at each cell, whose mean square is 1.
    modes: Vec<(f32, Vec<f32>)>,
}

impl ModeShapes {
    /// Works out up to `count` modes of a body with one to three axes, which a collision's `at`
    /// then follows. A few hundred cells take a fraction of a second.
    pub fn of(body: &Body, count: usize) -> Result<Self, Error> {
        within("the number of axes", body.size.len() as f32, 1.0..=3.0)?;
        let mut instrument = Instrument::default();
        instrument.bodies.push(body.clone());
        let found = cymatic_lattice::modes(&instrument, count)?;
        within(
            "the number of modes",
            found.len() as f32,
            1.0..=count as f32,
        )?;

        let cells = Cells::new(body, instrument.rate);
        let present = (0..cells.count()).filter(|&cell| !cells.get(cell).cut);
        let present = Vec::from_iter(present.map(|cell| (cell, cells.coordinates(cell))));
        // A touch just beside the outline strikes the nearest cell within it.
        let stand_ins = Vec::from_iter((0..cells.count()).map(|cell| {
            let here = cells.coordinates(cell);
            let distance = |there: &[usize]| -> usize {
                here.iter()
                    .zip(there)
                    .map(|(a, b)| a.abs_diff(*b).pow(2))
                    .sum()
            };
            let nearest = present.iter().min_by_key(|(_, there)| distance(there));
            nearest.map_or(cell, |&(cell, _)| cell)
        }));
        let modes = found.iter().map(|mode| {
            let motion = &mode.shape[0];
            let power = motion.iter().map(|x| x * x).sum::<f32>() / present.len() as f32;
            let motion = stand_ins.iter().map(|&cell| motion[cell] / power.sqrt());
            ((mode.hz / found[0].hz) as f32, motion.collect())
        });
        Ok(Self(Arc::new(Grid {
            size: [0, 1, 2].map(|axis| body.size.get(axis).copied().unwrap_or(1)),
            modes: modes.collect(),
        })))
    }

    /// For any mode, its motion at a place, blended from the cells around it.
    pub(super) fn at(&self, place: [f32; 3]) -> impl Fn(usize) -> f32 {
        let Grid { size, modes } = &*self.0;
        let corners: [(usize, f32); 8] = std::array::from_fn(|corner| {
            let (mut index, mut stride, mut weight) = (0, 1, 1.0);
            for axis in 0..3 {
                let position = tame(place[axis], 0.0, 1.0) * (size[axis] - 1) as f32;
                let side = corner >> axis & 1;
                index += stride * (position as usize + side).min(size[axis] - 1);
                weight *= [1.0 - position.fract(), position.fract()][side];
                stride *= size[axis];
            }
            (index, weight)
        });
        move |mode| {
            let blend = |motion: &[f32]| corners.iter().map(|&(at, by)| by * motion[at]).sum();
            modes.get(mode).map_or(1.0, |(_, motion)| blend(motion))
        }
    }
}

impl Timbre {
    /// Replaces its modes with those of a shape, the lowest at `pitch` Hz, and each as strong as
    /// the shape moves where it is hit. It keeps its level, its bands, and the way that its decay
    /// quickens with frequency. A timbre with no modes stays as it is.
    #[must_use]
    pub fn shaped(mut self, shapes: &ModeShapes, pitch: f32) -> Self {
        let old = &self.table.modes;
        if old.is_empty() {
            return self;
        }
        let mean = |of: &dyn Fn(&Mode) -> f32| old.iter().map(of).sum::<f32>() / old.len() as f32;
        let (hz, damping) = (mean(&|it| it.frequency), mean(&|it| it.damping));
        let slope = mean(&|it| (it.frequency - hz) * (it.damping - damping))
            / mean(&|it| (it.frequency - hz).powi(2)).max(1.0);
        let least = old.iter().map(|it| it.damping).fold(damping, f32::min) / 2.0;
        let power = mean(&|it| it.amplitude.powi(2)) * old.len() as f32;

        let ratios = shapes.0.modes.iter().map(|&(ratio, _)| ratio);
        let ratios = Vec::from_iter(ratios.filter(|&ratio| ratio <= (AUDIBLE / pitch).max(1.0)));
        let total: f32 = ratios.iter().map(|ratio| ratio.powf(2.0 * TILT)).sum();
        let mode = |ratio: &f32| Mode {
            frequency: pitch * ratio,
            damping: (damping + slope.max(0.0) * (pitch * ratio - hz)).max(least),
            amplitude: ratio.powf(TILT) * (power / total).sqrt(),
        };
        (self.table, self.shapes) = (ratios.iter().map(mode).collect(), Some(shapes.clone()));
        self
    }
}
