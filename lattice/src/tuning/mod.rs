//! Modes of bodies, and the tension and damping that they call for.

mod eigen;
mod material;
mod multigrid;
mod skyline;

use std::f64::consts::PI;

use crate::mesh::Mesh;
use eigen::Pair;
pub(crate) use eigen::Problem;
pub(crate) use material::{BodyValues, LN_1000, Material, TIE, sounded, sounding};

/// A body's lowest mode, for a tension and a mass of 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fundamental {
    pub(crate) eigenvalue: f64,
    /// The damping scale over the mass scale, averaged over the mode.
    pub(crate) drag: f64,
    /// The piece that it moves most.
    pub(crate) piece: usize,
}

/// A body's lowest mode, with its shape over the moving cells unless a closed form spared finding that.
pub(crate) fn fundamental(mesh: &Mesh) -> Option<(Fundamental, Option<Vec<f32>>)> {
    if let Some(eigenvalue) = closed_form(mesh) {
        return Some((
            Fundamental {
                eigenvalue,
                drag: 1.0,
                piece: 0,
            },
            None,
        ));
    }
    let Pair { value, vector } = lowest_pair(mesh)?;
    let motion = || mesh.moving_cells().zip(&vector);
    let drag = motion()
        .map(|(cell, x)| f64::from(mesh.cells.get(cell).damping_scale) * x * x)
        .sum();
    let (peak, _) = motion().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
    let mode = Fundamental {
        eigenvalue: value,
        drag,
        piece: mesh.pieces.of(peak),
    };
    Some((mode, Some(vector.iter().map(|&x| x as f32).collect())))
}

/// The lowest eigenvalue of a whole box of equal cells, all locked or all free at its edges.
fn closed_form(mesh: &Mesh) -> Option<f64> {
    let cells = &mesh.cells;
    if !cells.is_unpainted()
        || mesh.moving == 0
        || cells.axes().next().is_none()
        || cells.axes().any(|axis| cells.wraps(axis))
    {
        return None;
    }
    if mesh.is_locked_box() {
        return Some(mesh.box_eigenvalue());
    }
    let longest = *cells.size().iter().max()? as f64;
    (mesh.moving == cells.count() && mesh.stiffness == 0.0)
        .then(|| (2.0 * (PI / 2.0 / longest).sin()).powi(2))
}

pub(crate) fn lowest_pair(mesh: &Mesh) -> Option<Pair> {
    let floats = |cell| {
        Some(mesh.pieces.of(cell))
            .filter(|&piece| !mesh.pieces.anchored[piece])
            .map(|piece| piece as u32)
    };
    let problem = Problem {
        stiffness: mesh.matrix(),
        masses: mesh.masses(),
        axes: mesh.cells.axes().count(),
        bends: mesh.stiffness > 0.0,
        floating: if mesh.pieces.anchored.contains(&false) {
            mesh.moving_cells().map(floats).collect()
        } else {
            Vec::new()
        },
    };
    let scale =
        mesh.box_eigenvalue() * mesh.moving as f64 / problem.masses.iter().sum::<f64>().max(1e-30);
    // With no tension, a piece can also swing about a locked cell with an eigenvalue of 0.
    let rigid = scale * if mesh.stiffness == 1.0 { 1e-4 } else { 1e-12 };
    problem
        .lowest(scale, 1, turns(mesh))
        .take(64)
        .find(|pair| pair.value > rigid)
}

/// The ways in which the first few loose pieces of a bar or plate can turn as a whole.
fn turns(mesh: &Mesh) -> Vec<Vec<f64>> {
    let loose = (0..mesh.pieces.anchored.len())
        .filter(|&piece| mesh.stiffness == 1.0 && !mesh.pieces.anchored[piece]);
    let axes = mesh.cells.axes().filter(|&axis| !mesh.cells.wraps(axis));
    let turn = |piece, axis| {
        mesh.moving_cells()
            .map(|cell| {
                if mesh.pieces.of(cell) == piece {
                    mesh.cells.along(cell, axis) as f64
                } else {
                    0.0
                }
            })
            .collect()
    };
    loose
        .take(4)
        .flat_map(|piece| axes.clone().map(move |axis| turn(piece, axis)))
        .collect()
}
