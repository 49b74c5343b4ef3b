//! The modes of a painted body, and how more paint would change them.

use cymatic_lattice::{Layer, Mass};

use super::Canvas;
use super::canvas::{DRAG, INNER, TENSION};
use crate::algebra::{Pair, Spectrum, add, dot, gather, product, scatter};

/// An eigenvalue under this share of the lowest that is wanted is drift, and no mode.
const DRIFT: f64 = 1e-5;

pub(super) struct Ringing<'a> {
    canvas: &'a Canvas,
    spectrum: Spectrum,
    /// How many of its pairs are drift.
    pub(super) drifts: usize,
    pub(super) masses: Vec<f64>,
    drags: Vec<f64>,
    /// For each spring, its stiffness; and for each cell of the body, the factor of its tension.
    stiffnesses: Vec<f64>,
    tensions: Vec<f64>,
    /// For each mode, the nepers a second that it loses to the medium and inside the springs.
    losses: Vec<[f64; 2]>,
    length: usize,
}

impl<'a> Ringing<'a> {
    /// Up to `count` modes, the lowest of which has an eigenvalue of about `lowest`.
    pub(super) fn new(canvas: &'a Canvas, paint: &[f64], lowest: f64, count: usize) -> Self {
        let factors = |layer, overall: f64| {
            let factor =
                |blend: &Vec<_>| (gather(blend, &paint[canvas.span(layer)]) + overall).exp();
            Vec::from_iter(canvas.blends.iter().map(factor))
        };
        let scaled = |factors: Vec<f64>, value: fn(&Mass) -> f64| {
            let factor = |it: &Mass| {
                if it.body == canvas.body {
                    factors[it.cell]
                } else {
                    1.0
                }
            };
            Vec::from_iter(canvas.masses.iter().map(|it| value(it) * factor(it)))
        };
        let masses = scaled(factors(Layer::Mass, 0.0), |it| it.mass);
        let drags = scaled(factors(Layer::Damping, paint[DRAG]), |it| it.drag);
        let tensions = factors(Layer::Tension, paint[TENSION]);

        let (mut matrix, mut stiffnesses) = (canvas.matrix.clone(), Vec::new());
        for spring in &canvas.springs {
            let mut stiffness = spring.stiffness;
            if spring.body == Some(canvas.body) {
                let parts = spring
                    .cells
                    .iter()
                    .map(|&(cell, share)| share * raised(tensions[cell], spring.power));
                stiffness *= raised(parts.sum(), spring.power);
            }
            matrix.add_square(stiffness, &spring.stretch);
            stiffnesses.push(stiffness);
        }
        let spectrum = Spectrum::new(matrix, &masses, lowest, count + 3);
        let drifts = spectrum
            .pairs
            .partition_point(|pair| pair.value < DRIFT * lowest);

        let painted = canvas.inner.map(|inner| inner * paint[INNER].exp());
        let inner = |it: &Mass| {
            painted
                .filter(|_| it.body == canvas.body)
                .unwrap_or(it.inner)
        };
        let inners = product(&masses, &Vec::from_iter(canvas.masses.iter().map(inner)));
        let losses = |Pair { value, vector }: &Pair| {
            let squares = product(vector, vector);
            [
                (dot(&squares, &drags) / 2.0).max(1e-9),
                value * dot(&squares, &inners) / 2.0,
            ]
        };
        Self {
            losses: spectrum.pairs[drifts..].iter().map(losses).collect(),
            canvas,
            spectrum,
            drifts,
            masses,
            drags,
            stiffnesses,
            tensions,
            length: paint.len(),
        }
    }

    /// From the lowest up.
    pub(super) fn modes(&self) -> &[Pair] {
        &self.spectrum.pairs[self.drifts..]
    }

    /// Nepers a second that a mode loses.
    pub(super) fn damping(&self, mode: usize) -> f64 {
        self.losses[mode].iter().sum()
    }

    /// How the logarithm of a mode's eigenvalue changes with each number of the paint.
    pub(super) fn slope_of_value(&self, mode: usize) -> Vec<f64> {
        let Pair { value, vector } = &self.modes()[mode];
        self.slope(mode, &Vec::from_iter(vector.iter().map(|x| x / value)), 0.0)
    }

    /// The same for the logarithm of its damping, given the slope of its value.
    pub(super) fn slope_of_damping(&self, mode: usize, of_value: &[f64]) -> Vec<f64> {
        let (shape, [medium, inner]) = (&self.modes()[mode].vector, self.losses[mode]);
        let dragged = product(shape, &self.drags);
        let mut slope = self.slope(
            mode,
            &self.spectrum.adjoint(self.drifts + mode, &dragged),
            medium,
        );
        add(&mut slope, inner, of_value);
        slope[INNER] = inner;
        slope[DRAG] = self.spread(
            Layer::Damping,
            |row| dragged[row] * shape[row] / 2.0,
            &mut slope,
        );
        slope.iter_mut().for_each(|it| *it /= medium + inner);
        slope
    }

    /// The same for the logarithm of the product of its displacements at two points.
    pub(super) fn slope_of_level(&self, mode: usize, points: &[Vec<(usize, f64)>; 2]) -> Vec<f64> {
        let shape = &self.modes()[mode].vector;
        let mut source = vec![0.0; shape.len()];
        for point in points {
            let moved = gather(point, shape);
            scatter(point, moved / (moved * moved + 1e-18), &mut source);
        }
        self.slope(
            mode,
            &self.spectrum.adjoint(self.drifts + mode, &source),
            1.0,
        )
    }

    /// The slope of yᵀ (K - λ M) x - `scale` × xᵀ M x, for the mode's λ and x and an `adjoint` y.
    fn slope(&self, mode: usize, adjoint: &[f64], scale: f64) -> Vec<f64> {
        let (canvas, Pair { value, vector }) = (self.canvas, &self.modes()[mode]);
        let mut slope = vec![0.0; self.length];
        let by_mass = |row: usize| {
            -self.masses[row] * vector[row] * (adjoint[row] * value + vector[row] * scale)
        };
        self.spread(Layer::Mass, by_mass, &mut slope);
        let mut by_cell = vec![0.0; self.tensions.len()];
        let springs = canvas.springs.iter().zip(&self.stiffnesses);
        for (spring, stiffness) in springs.filter(|it| it.0.body == Some(canvas.body)) {
            let work =
                stiffness * gather(&spring.stretch, vector) * gather(&spring.stretch, adjoint);
            let mean = stiffness / spring.stiffness;
            for &(cell, share) in &spring.cells {
                by_cell[cell] += work * share * raised(self.tensions[cell] / mean, spring.power);
            }
        }
        for (blend, &work) in canvas.blends.iter().zip(&by_cell) {
            scatter(blend, work, &mut slope[canvas.span(Layer::Tension)]);
        }
        slope[TENSION] = by_cell.iter().sum();
        slope
    }

    /// Shares an amount for each of the body's masses among a layer's nodes, and returns the total.
    fn spread(&self, layer: Layer, amount: impl Fn(usize) -> f64, slope: &mut [f64]) -> f64 {
        let (canvas, mut total) = (self.canvas, 0.0);
        let nodes = &mut slope[canvas.span(layer)];
        for (row, mass) in canvas
            .masses
            .iter()
            .enumerate()
            .filter(|it| it.1.body == canvas.body)
        {
            scatter(&canvas.blends[mass.cell], amount(row), nodes);
            total += amount(row);
        }
        total
    }
}

/// To the power 1 or -1.
fn raised(value: f64, power: i32) -> f64 {
    if power < 0 { 1.0 / value } else { value }
}
