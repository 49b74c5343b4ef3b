//! One body of an instrument, ready to be painted, with all that is joined to it.

use std::ops::Range;

use cymatic_lattice::{
    Cells, Damping, Edit, Instrument, Layer, Mass, Mode, Part, Place, Point, Skeleton, Spot,
    Spring, Tension,
};

use super::Goal;
use super::grid::Grid;
use crate::Error;
use crate::algebra::Symmetric;

/// The most cells that move, and entries in the band of their matrix.
const MOST_MASSES: usize = 10_000;
const MOST_ENTRIES: usize = 1_500_000;
/// Hz of the highest pitch that leaves room for a `treble_decay`.
const HIGHEST_WITH_TREBLE: f64 = 3000.0;

/// Paint is a list of logarithms of factors: these four, then one for each node of each layer.
pub(super) const TENSION: usize = 0;
pub(super) const DRAG: usize = 1;
pub(super) const INNER: usize = 2;
pub(super) const GAIN: usize = 3;
pub(super) const OVERALL: usize = 4;

pub(crate) struct Canvas {
    instrument: Instrument,
    pub(crate) body: usize,
    pub(super) skeleton: Skeleton,
    /// Those of the body and of all that is joined to it, numbered anew.
    pub(super) masses: Vec<Mass>,
    pub(super) springs: Vec<Spring>,
    rows: Vec<Option<usize>>,
    /// Zeros, with room for the springs.
    pub(super) matrix: Symmetric,
    pub(super) grid: Grid,
    /// For each cell of the body, its nodes and their shares.
    pub(super) blends: Vec<Vec<(usize, f64)>>,
    /// Seconds of damping inside the body's springs with no paint, if damping is painted.
    pub(super) inner: Option<f64>,
}

impl Canvas {
    pub(crate) fn new(instrument: &Instrument, index: usize, goal: &Goal) -> Result<Self, Error> {
        let mut instrument = instrument.clone();
        let mut body = instrument.bodies[index].clone();
        body.size = body.size_at(instrument.rate);
        let (name, cells) = (body.name.clone(), Cells::new(&body, instrument.rate));
        let too_large = format!(
            "`{name}` is too large to fit: with what is joined to it, a body may have {MOST_MASSES} cells that move, and a plate or a block about half as many"
        );
        Error::unless(cells.count() <= 4 * MOST_MASSES, &too_large)?;
        let grid = Grid::for_body(&body);
        for layer in Layer::SCALES {
            if layer != Layer::Damping || goal.is_whole_sound() {
                body.set_map(grid.redrawn(&body, layer, |_, old| {
                    if layer == Layer::Damping { 1.0 } else { old }
                }));
            }
        }
        let map = body.map(Layer::Mass).expect("it has just been set");
        let blend = |cell| Vec::from_iter(map.blend(&cells.coordinates(cell), cells.size()));
        let blends = (0..cells.count()).map(blend).collect();
        instrument.apply(Edit::Replace(Place::Body(index), Part::Body(body)))?;

        let mut skeleton = Skeleton::new(&instrument)?;
        let is_joined = joined(&skeleton, index, instrument.bodies.len());
        let (mut masses, mut rows) = (Vec::new(), Vec::new());
        for mass in &skeleton.masses {
            rows.push(is_joined[mass.body].then_some(masses.len()));
            masses.extend(is_joined[mass.body].then_some(*mass));
        }
        let mut springs = std::mem::take(&mut skeleton.springs);
        springs.retain(|spring| rows[spring.stretch[0].0].is_some());
        let mut firsts = Vec::from_iter(0..masses.len());
        for spring in &mut springs {
            spring
                .stretch
                .iter_mut()
                .for_each(|it| it.0 = rows[it.0].expect("it is joined"));
            let first = spring.stretch.iter().map(|it| it.0).min().unwrap_or(0);
            spring
                .stretch
                .iter()
                .for_each(|it| firsts[it.0] = first.min(firsts[it.0]));
        }
        let entries: usize = firsts
            .iter()
            .enumerate()
            .map(|(row, first)| row - first)
            .sum();
        Error::unless(
            masses.len() <= MOST_MASSES && entries <= MOST_ENTRIES,
            too_large,
        )?;
        let has_springs = springs.iter().any(|spring| spring.body == Some(index));
        Error::unless(has_springs, format!("`{name}` has no springs that move"))?;

        // With the most paint, it alone would give one of the partials its decay.
        let inner = goal
            .aims
            .iter()
            .map(|aim| 0.74 * aim.partial.damping / skeleton.eigenvalue(aim.partial.hz));
        let inner = inner.fold(f64::MAX, f64::min) * f64::from(goal.lowest() < HIGHEST_WITH_TREBLE);
        Ok(Self {
            instrument,
            body: index,
            skeleton,
            masses,
            springs,
            rows,
            matrix: Symmetric::new(&firsts),
            grid,
            blends,
            inner: goal.is_whole_sound().then_some(inner),
        })
    }

    /// Where a layer's nodes lie in the paint.
    pub(super) fn span(&self, layer: Layer) -> Range<usize> {
        let before = Layer::SCALES.iter().take_while(|&&it| it != layer).count();
        let start = OVERALL + before * self.grid.nodes();
        start..start + self.grid.nodes()
    }

    /// How many cells move.
    pub(crate) fn cells(&self) -> usize {
        self.masses.len()
    }

    /// kg of one of them, unpainted.
    pub(crate) fn mass(&self, row: usize) -> f64 {
        self.masses[row].mass
    }

    /// Whether no other body moves with it.
    pub(crate) fn is_alone(&self) -> bool {
        self.masses.iter().all(|mass| mass.body == self.body)
    }

    /// The share of a mode's motion that is on the canvas.
    pub(crate) fn share_of(&self, mode: &Mode) -> f64 {
        let moved = |it: &Mass| it.mass * f64::from(mode.shape[it.body][it.cell]).powi(2);
        self.masses.iter().map(moved).sum()
    }

    /// The masses under one of the instrument's points, with their shares.
    pub(crate) fn under(&self, point: &Point) -> Vec<(usize, f64)> {
        let shares = self.skeleton.under(point).into_iter();
        Vec::from_iter(shares.filter_map(|(row, share)| Some((self.rows[row]?, share))))
    }

    /// The point of one of the body's masses, by fractions so that it can be moved while playing.
    pub(crate) fn point(&self, row: usize) -> Point {
        let body = &self.instrument.bodies[self.body];
        let cell = Cells::new(body, self.instrument.rate).coordinates(self.masses[row].cell);
        Point {
            on: body.name.clone(),
            spot: Spot::over(&cell, &body.size),
        }
    }

    /// The instrument with this paint, in no more digits than can be heard.
    pub(super) fn painted(&self, paint: &[f64]) -> Result<Instrument, Error> {
        let old = &self.instrument.bodies[self.body];
        let mut body = old.clone();
        for layer in Layer::SCALES {
            if layer != Layer::Damping || self.inner.is_some() {
                body.set_map(self.grid.redrawn(old, layer, |node, old| {
                    let value = old * paint[self.span(layer)][node].exp();
                    rounded(
                        value,
                        if layer == Layer::Damping {
                            3
                        } else {
                            4 + usize::from(value > 1.0)
                        },
                    )
                }));
            }
        }
        let own = self.masses.iter().find(|mass| mass.body == self.body);
        let inner = self.inner.map_or(own.map_or(0.0, |mass| mass.inner), |it| {
            it * paint[INNER].exp()
        });
        self.skeleton.restate(
            self.body,
            &mut body,
            [TENSION, DRAG].map(|at| paint[at].exp()),
            inner,
        );
        let (Tension::Pitch(tension) | Tension::Spring(tension)) = &mut body.tension;
        *tension = rounded(*tension, 6);
        let (Damping::Decay(damping) | Damping::Drag(damping)) = &mut body.damping;
        *damping = rounded(*damping, 5);
        body.treble_decay = body.treble_decay.map(|seconds| rounded(seconds, 5));
        if self.inner.is_none() {
            (body.damping, body.treble_decay) = (old.damping, old.treble_decay);
        }
        let mut painted = self.instrument.clone();
        painted.apply(Edit::Replace(Place::Body(self.body), Part::Body(body)))?;
        Ok(painted)
    }
}

/// For each body, whether joins tie it to this one.
fn joined(skeleton: &Skeleton, body: usize, bodies: usize) -> Vec<bool> {
    let mut is_joined = vec![false; bodies];
    is_joined[body] = true;
    let joins = Vec::from_iter(
        skeleton
            .springs
            .iter()
            .filter(|spring| spring.body.is_none()),
    );
    let ends =
        |join: &Spring| Vec::from_iter(join.stretch.iter().map(|it| skeleton.masses[it.0].body));
    while let Some(ends) = (joins.iter().map(|join| ends(join)))
        .find(|ends| ends.iter().any(|&end| is_joined[end] != is_joined[ends[0]]))
    {
        ends.into_iter().for_each(|end| is_joined[end] = true);
    }
    is_joined
}

/// To so many significant digits.
pub(crate) fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}
