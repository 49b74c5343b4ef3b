//! How a string or a bore is cut for one note.

use std::f64::consts::PI;

use crate::controls::Values;
use crate::description::MOST_CELLS;
use crate::plan::BodyPlan;
use crate::{Body, Region};

/// The cells that a string should have when transposed by `ratio`, and the seconds of its steps;
/// or `None` if it keeps its own. `planned` is the string as written.
///
/// A string is harmonic only near its stability limit. So it is cut anew for each note, unless its
/// file gives a size and also makes it stiff, maps it or marks cells other than its ends.
fn size_for(
    body: &Body,
    planned: &BodyPlan,
    values: &Values,
    ratio: f64,
    rate: f64,
) -> Option<(usize, f64)> {
    let &[cells] = planned.mesh.cells.size() else {
        return None;
    };
    let at_an_end =
        |region: &Region| region.from == region.to && [0, cells - 1].contains(&region.from[0]);
    let plain = body.stiffness == 0.0
        && cells > 3
        && body.maps.is_empty()
        && body.regions.iter().all(at_an_end);
    let now = planned.values(values);
    let fundamental = now
        .fundamental
        .filter(|_| (plain || body.size.is_empty()) && now.ideal_pitch() > 0.0)?;
    // The pitch that it would have if it were even, and locked at both ends.
    let hz =
        now.ideal_pitch() * ratio * (planned.mesh.box_eigenvalue() / fundamental.eigenvalue).sqrt();
    let size = |substeps: usize| {
        let dt = 1.0 / (rate * substeps as f64);
        let inner = now.material(dt, Some(ratio), None).inner;
        (
            body.springs_for(hz * dt * (1.0 + 2.0 * inner / dt).sqrt()) as usize + 1,
            dt,
        )
    };
    let fewest = body.fewest_cells();
    let found = (1..=16).map(size).find(|&(size, _)| size >= fewest);
    let (size, dt) = found.unwrap_or((fewest, size(16).1));
    Some((size.min(MOST_CELLS), dt))
}

/// A body as it should be cut for a note that may have any of these sets of values.
pub(super) fn recut(
    body: &Body,
    planned: &BodyPlan,
    values: &[Values],
    ratio: f64,
    rate: f64,
) -> Option<Body> {
    let sizes = values
        .iter()
        .filter_map(|values| size_for(body, planned, values, ratio, rate));
    let (size, dt) = sizes.max_by(|a, b| b.1.total_cmp(&a.1).then(b.0.cmp(&a.0)))?;
    let mut cut = Body {
        size: vec![size],
        ..body.clone()
    };
    if body.inharmonicity > 0.0 && body.bending() < 0.2 {
        let b = body.bending() / (1.0 - body.bending());
        let cycles = planned.values(&values[0]).ideal_pitch() * ratio * dt;
        (cut.stiffness, cut.inharmonicity) = (stiffness_for(b, size - 1, cycles), 0.0);
    }
    Some(cut)
}

/// The stiffness with which a string of so many springs, sounding so many cycles a step, is heard
/// with an inharmonicity of `b`. The lattice alone would make its partials flat.
///
/// Partial n has sin²(π f dt) in proportion to (1 - s) x + s x², with x = sin²(n θ) / sin²(θ).
fn stiffness_for(b: f64, springs: usize, cycles: f64) -> f64 {
    let n = (0.17 / cycles)
        .floor()
        .min(springs as f64 / 2.5)
        .clamp(2.0, 10.0);
    let above =
        |angle: f64, times: f64| ((angle * times).min(PI / 2.0).sin() / angle.sin()).powi(2);
    let x = above(PI / 2.0 / springs as f64, n);
    let wanted = above(PI * cycles, n * ((1.0 + b * n * n) / (1.0 + b)).sqrt());
    ((wanted - x) / (x * x - x)).clamp(0.0, 0.5)
}
