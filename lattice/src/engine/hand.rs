//! How hard the player's hand must pluck or bow, to match the instrument's own exciters.

use crate::controls::Values;
use crate::plan::BodyPlan;

/// The newtons with which a pluck gives a body about this many joules.
pub(super) fn touch_force(body: &BodyPlan, values: &Values, energy: f64) -> f64 {
    let now = body.values(values);
    // A string gives way as far as its waves run during the pluck; a sheet only around the cell.
    let tension = now.ideal_tension().max(now.mass * 1e6);
    let give = if body.mesh.cells.axes().count() == 1 {
        (0.001 * (tension / now.mass).sqrt() / 3.0).max(0.4)
    } else {
        0.4
    };
    (4.0 * tension * energy / give).sqrt()
}

/// The m/s at which a bow does.
pub(super) fn stroke_speed(body: &BodyPlan, values: &Values, energy: f64) -> f64 {
    let mass = body.values(values).mass * body.mesh.moving.max(1) as f64;
    (2.0 * energy / mass).sqrt().clamp(0.01, 1.0) * 0.7
}
