//! A body: a box of cells, each joined to its neighbours by springs.

use std::f64::consts::PI;

use super::map::Map;
use super::numbers::{Field, field, numbers};
use crate::declaration::{
    DAMPING, DECAY, HOLE, MASS, PITCH, STIFFEN, STIFFNESS, TENSION, TREBLE_DECAY, declare,
};

declare! {
    INHARMONICITY = "inharmonicity", "", [0.0, 0.1], [1e-5, 0.03], LOG, FIXED, "How sharp a string's partials are heard to be: a piano's B.";
    OPEN_END = "open_end", "Hz", [0.0, 20_000.0], [200.0, 8000.0], LOG, SMOOTH, "Above this, sound leaves a bore by its far end. 0 keeps it all in.";
}

/// A lattice with any number of axes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Body {
    /// Unique in the instrument.
    pub name: String,
    /// Cells along each axis. A string with a pitch may leave it empty: see [`Body::size_at`].
    pub size: Vec<usize>,
    /// The outline within that box.
    pub shape: Shape,
    /// For each axis, whether its ends meet, as in a tube. Empty for none.
    pub wrap: Vec<bool>,
    /// Whether the outermost cells are locked.
    pub edges: Edges,
    /// kg a cell. Default 1e-5.
    pub mass: f64,
    /// How stiff the springs are.
    pub tension: Tension,
    /// How the medium slows each cell. Default: a decay of 3 s.
    pub damping: Damping,
    /// Seconds to fall 60 dB at 4 kHz, through damping inside the springs.
    pub treble_decay: Option<f64>,
    /// The share of the restoring force that comes from bending: 0 (the default) for a string or
    /// a skin, 1 for a bar or a plate. A string's inharmonicity B is stiffness / (1 - stiffness).
    pub stiffness: f64,
    /// For a string, on top of any `stiffness`: the B with which its partials are heard
    /// at n √(1 + B n²), whatever the lattice would do to them. Default 0.
    pub inharmonicity: f64,
    /// For a body with one axis: places along it from 0 to 1, each with the width of the bore there.
    /// Only the ratios of the widths count. Empty for a cylinder.
    pub profile: Vec<[f64; 2]>,
    /// For a body with one axis: Hz above which sound leaves by its last cell. Default 0, for none.
    pub open_end: f64,
    /// 1/m. Tension is multiplied by 1 + (stiffen × swing)², so a loud note starts sharp. The
    /// swing is the cells' RMS velocity over the lowest mode's angular frequency. Default 0.
    pub stiffen: f64,
    /// On a keyboard, there is one of this body, and every voice feeds it through its joins.
    pub shared: bool,
    /// Where the luthiery shows it, in cell widths. It does not affect the sound.
    pub position: Option<[f64; 3]>,
    /// Boxes of cells that differ. Later ones win, key by key.
    pub regions: Vec<Region>,
    /// Its outline, and what is painted over all of it: at most one for each layer.
    pub maps: Vec<Map>,
}

/// A body's outline. It fills the body's size along every axis.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Shape {
    /// Every cell.
    #[default]
    Box,
    /// A disc, an ellipse or a sphere.
    Ellipse,
    /// An ellipse with a hole.
    Ring {
        /// The hole's width as a fraction of the whole.
        hole: f64,
    },
    /// A triangle whose base lies along the first axis and whose tip ends the second.
    Triangle,
}

/// What holds a body's outermost cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edges {
    /// They stay at 0.
    #[default]
    Locked,
    /// Nothing.
    Free,
}

/// The two ways to give a body's tension.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tension {
    /// `tension`: N/m of each spring.
    Spring(f64),
    /// `pitch`: Hz of the lowest mode, cuts and locks included.
    Pitch(f64),
}

/// The two ways to give a body's damping.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Damping {
    /// `damping`: N·s/m a cell.
    Drag(f64),
    /// `decay`: seconds for the lowest mode to fall 60 dB.
    Decay(f64),
}

/// A box of cells, both corners included, and what differs about them.
#[derive(Clone, Debug, PartialEq)]
pub struct Region {
    /// One corner.
    pub from: Vec<usize>,
    /// The opposite corner.
    pub to: Vec<usize>,
    /// What the cells are given.
    pub paint: Paint,
}

/// Properties of cells. `None` leaves a property as it was.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Paint {
    /// A cut cell is gone, and its springs with it.
    pub cut: Option<bool>,
    /// A locked cell stays at 0.
    pub locked: Option<bool>,
    /// A multiple of the body's mass.
    pub mass_scale: Option<f64>,
    /// A multiple of the body's tension.
    pub tension_scale: Option<f64>,
    /// A multiple of the body's damping.
    pub damping_scale: Option<f64>,
}

/// The Courant number of a string that sizes itself: two semitones below the stability limit.
pub(crate) const COURANT: f64 = 0.89;
/// More cells than this add nothing that can be heard.
pub(crate) const MOST_CELLS: usize = 513;

impl Body {
    /// A box with locked edges and default values.
    pub fn new(name: &str, size: &[usize], tension: Tension) -> Self {
        Self {
            name: name.into(),
            size: size.into(),
            shape: Shape::Box,
            wrap: Vec::new(),
            edges: Edges::Locked,
            mass: 1e-5,
            tension,
            damping: Damping::Decay(3.0),
            treble_decay: None,
            stiffness: 0.0,
            inharmonicity: 0.0,
            profile: Vec::new(),
            open_end: 0.0,
            stiffen: 0.0,
            shared: false,
            position: None,
            regions: Vec::new(),
            maps: Vec::new(),
        }
    }

    /// Cells along each axis, in an instrument that runs at `rate`.
    ///
    /// A string with no size gets as many as suit its pitch, which keeps its partials harmonic.
    pub fn size_at(&self, rate: u32) -> Vec<usize> {
        match self.tension {
            Tension::Pitch(hz) if self.size.is_empty() => {
                let springs = self.springs_for(hz / f64::from(rate));
                vec![(springs as usize + 1).clamp(self.fewest_cells(), MOST_CELLS)]
            }
            _ => self.size.clone(),
        }
    }

    /// Fewer cells than this are too coarse to bow or to bend, so the string takes substeps instead.
    pub(crate) fn fewest_cells(&self) -> usize {
        17 + (16.0 * self.bending().clamp(0.0, 1.0)) as usize
    }

    /// The most springs that a string locked at both ends can have while it sounds this many
    /// cycles a step.
    ///
    /// With x = (2n / π)², its highest eigenvalue is (1 - s) x + s x² times its lowest.
    pub(crate) fn springs_for(&self, cycles: f64) -> f64 {
        let (s, ratio) = (self.bending(), (COURANT / (PI * cycles)).powi(2));
        let x = 2.0 * ratio / (1.0 - s + ((1.0 - s).powi(2) + 4.0 * s * ratio).sqrt());
        x.sqrt() * PI / 2.0
    }

    /// Whether two bodies have the same cells and springs, whatever their live values.
    pub(crate) fn is_built_like(&self, other: &Self, rate: u32) -> bool {
        self.size_at(rate) == other.size_at(rate)
            && (self.shape, &self.wrap, self.edges) == (other.shape, &other.wrap, other.edges)
            && (self.bending(), &self.regions) == (other.bending(), &other.regions)
            && (&self.profile, &self.maps) == (&other.profile, &other.maps)
    }

    /// The share of its restoring force that comes from bending.
    pub(crate) fn bending(&self) -> f64 {
        (self.stiffness + self.inharmonicity / (1.0 + self.inharmonicity)).min(1.0)
    }

    /// The width of its `profile` at a place from 0 to 1.
    pub fn width_at(&self, place: f64) -> f64 {
        let above = self.profile.partition_point(|point| point[0] <= place);
        match (
            self.profile.get(above.wrapping_sub(1)),
            self.profile.get(above),
        ) {
            (Some([start, from]), Some([end, to])) => {
                from + (to - from) * (place - start) / (end - start)
            }
            (low, high) => low.or(high).map_or(1.0, |point| point[1]),
        }
    }

    /// Its cross-section there, as a multiple of that at the start.
    pub(crate) fn area_at(&self, place: f64) -> f64 {
        (self.width_at(place) / self.profile.first().map_or(1.0, |point| point[1])).powi(2)
    }
}

numbers! { Body:
    field!(MASS, mass),
    field!(TENSION, tension as Tension::Spring),
    field!(PITCH, tension as Tension::Pitch),
    field!(DAMPING, damping as Damping::Drag),
    field!(DECAY, damping as Damping::Decay),
    field!(TREBLE_DECAY, treble_decay as Some),
    field!(STIFFNESS, stiffness = 0.0),
    field!(STIFFEN, stiffen = 0.0),
    Field {
        declaration: &HOLE,
        implied: None,
        get: |body| if let Shape::Ring { hole } = body.shape { Some(hole) } else { None },
        set: |body, value| if let Shape::Ring { hole } = &mut body.shape { *hole = value },
    },
    field!(INHARMONICITY, inharmonicity = 0.0, if |body: &Body| body.size.len() < 2 || body.inharmonicity != 0.0),
    field!(OPEN_END, open_end = 0.0, if |body: &Body| body.size.len() < 2 || body.open_end != 0.0),
}

impl Paint {
    /// Whether this sets every property that `other` sets.
    pub(crate) fn hides(&self, other: &Self) -> bool {
        self.keys()
            .iter()
            .zip(other.keys())
            .all(|(mine, theirs)| *mine || !theirs)
    }

    fn keys(&self) -> [bool; 5] {
        let Self {
            cut,
            locked,
            mass_scale,
            tension_scale,
            damping_scale,
        } = self;
        [
            cut.is_some(),
            locked.is_some(),
            mass_scale.is_some(),
            tension_scale.is_some(),
            damping_scale.is_some(),
        ]
    }
}

impl Region {
    /// The lowest and highest index along an axis.
    pub(crate) fn span(&self, axis: usize) -> (usize, usize) {
        (
            self.from[axis].min(self.to[axis]),
            self.from[axis].max(self.to[axis]),
        )
    }
}
