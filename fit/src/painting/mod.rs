//! Paints a body until its modes meet a goal, by damped Gauss-Newton steps on its maps.

mod canvas;
mod ears;
mod goal;
mod grid;
mod painter;
mod ringing;
mod score;
mod smoothness;
mod stage;
mod tangent;

pub(crate) use canvas::{Canvas, rounded};
pub(crate) use ears::{Ears, HAMMER_CYCLES};
pub(crate) use goal::{Aim, Goal, Levels};
pub(crate) use grid::Grid;
pub(crate) use painter::Painter;
pub(crate) use stage::Stage;
