//! An instrument at rest as plain masses and springs, for programs that design bodies.

use super::{MeshCache, Plan, Site};
use crate::controls::Controls;
use crate::mesh::Mesh;
use crate::tuning::{self, Material, TIE};
use crate::{Body, Error, Instrument, Point};

/// The equations of an instrument's small motions. Contacts, fingers, stiffening, open ends and
/// one-way joins are left out.
pub struct Skeleton {
    /// One for each cell that moves, body after body.
    pub masses: Vec<Mass>,
    /// Tension, bending and joins alike.
    pub springs: Vec<Spring>,
    /// Seconds of one step of the lattice. Set it to that of a repainted copy, if that differs.
    pub step: f64,
    /// For each body, each cell's place in `masses`.
    rows: Vec<Vec<Option<usize>>>,
    materials: Vec<Material>,
    instrument: Instrument,
    controls: Controls,
    plan: Plan,
}

/// A cell that moves.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Mass {
    /// Its body's index.
    pub body: usize,
    /// Its [index](crate::Cells::index) in that body.
    pub cell: usize,
    /// kg.
    pub mass: f64,
    /// N·s/m.
    pub drag: f64,
    /// Seconds: the damping inside its body's springs.
    pub inner: f64,
}

/// Stores the energy `stiffness` × stretch² / 2.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Spring {
    /// N/m.
    pub stiffness: f64,
    /// The masses whose displacements add up to its stretch, each with its factor.
    pub stretch: Vec<(usize, f64)>,
    /// The body that it is part of. A join has none.
    pub body: Option<usize>,
    /// The cells whose tension decides its stiffness, with shares that add up to 1.
    pub cells: Vec<(usize, f64)>,
    /// If their tensions are multiplied by t, its stiffness is by (Σ share × tᵖ)^(1 / p). This is p: 1 or -1.
    pub power: i32,
}

impl Skeleton {
    /// The skeleton of an instrument as written.
    pub fn new(instrument: &Instrument) -> Result<Self, Error> {
        instrument.check()?;
        let controls = Controls::new(instrument);
        let plan = Plan::whole(instrument, &controls, &mut MeshCache::default())?;
        let mut skeleton = Self {
            masses: Vec::new(),
            springs: Vec::new(),
            step: plan.step(plan.substeps),
            rows: Vec::new(),
            materials: Vec::new(),
            instrument: instrument.clone(),
            controls,
            plan,
        };
        (0..instrument.bodies.len()).for_each(|body| skeleton.add_body(body));
        for join in skeleton.plan.joins.iter().filter(|join| !join.one_way) {
            let mut stretch = skeleton.shares(&join.from);
            let far = skeleton.shares(&join.to).into_iter();
            stretch.extend(far.map(|(row, share)| (row, -share)));
            skeleton.springs.push(Spring {
                stiffness: skeleton.controls[join.tension],
                stretch,
                body: None,
                cells: Vec::new(),
                power: 1,
            });
        }
        (skeleton.springs).retain(|spring| spring.stiffness > 0.0 && !spring.stretch.is_empty());
        Ok(skeleton)
    }

    fn add_body(&mut self, body: usize) {
        let planned = &self.plan.bodies[body];
        let material = (planned.values(&self.controls)).material(self.step, None, None);
        let cells = &planned.mesh.cells;
        let mut rows = vec![None; cells.count()];
        for cell in planned.mesh.moving_cells() {
            rows[cell] = Some(self.masses.len());
            self.masses.push(Mass {
                body,
                cell,
                mass: material.mass * f64::from(cells.get(cell).mass_scale),
                drag: material.drag * f64::from(cells.get(cell).damping_scale),
                inner: material.inner,
            });
        }
        planned.mesh.squares(|weight, power, owners, terms| {
            let part = |&cell: &usize| f64::from(cells.get(cell).tension_scale).powi(power);
            let whole: f64 = owners.iter().map(part).sum();
            let moving = |&(cell, factor): &(usize, f64)| Some((rows[cell]?, factor));
            self.springs.push(Spring {
                stiffness: material.tension * weight * (whole / owners.len() as f64).powi(power),
                stretch: terms.iter().filter_map(moving).collect(),
                body: Some(body),
                cells: owners.iter().map(|it| (*it, part(it) / whole)).collect(),
                power,
            });
        });
        self.rows.push(rows);
        self.materials.push(material);
    }

    fn shares(&self, site: &Site) -> Vec<(usize, f64)> {
        let mut shares = Vec::new();
        site.spread(self.plan.cells(site.body), &self.controls, |cell, share| {
            shares.extend(self.rows[site.body][cell].map(|row| (row, share)))
        });
        shares
    }

    /// The masses that a point of the instrument is spread over, with their shares.
    pub fn under(&self, point: &Point) -> Vec<(usize, f64)> {
        let mut points = self.instrument.points().into_iter().zip(&self.plan.sites);
        let found = points.find(|((.., known), _)| *known == point);
        found.map_or(Vec::new(), |(_, site)| self.shares(site))
    }

    /// Words the pitch and decays of a repainted copy of one of its bodies so that the copy has that
    /// body's tension and damping times these factors, and `inner` seconds of damping in its springs.
    ///
    /// A body whose pitch is near 4 kHz or above can have no such damping.
    pub fn restate(&self, index: usize, copy: &mut Body, [tension, drag]: [f64; 2], inner: f64) {
        let old = self.materials[index];
        let material = Material {
            tension: old.tension * tension,
            drag: old.drag * drag,
            inner,
            ..old
        };
        let Some((mode, _)) = tuning::fundamental(&Mesh::new(copy, self.instrument.rate)) else {
            return;
        };
        let is_tied = self.plan.bodies[index].floating.get(mode.piece) == Some(&true);
        material.describe(copy, &mode, if is_tied { TIE } else { 0.0 }, self.step);
    }

    /// The eigenvalue, in 1/s², of a lightly damped mode that its steps sound at `hz`.
    pub fn eigenvalue(&self, hz: f64) -> f64 {
        tuning::sounding(hz, self.step)
    }
}
