//! Deformation: a body's strain S, which rings like a mass on a spring.
//!
//! ```text
//! S'' + 2 ζ ω S' + ω² S = Σ sym(f rᵀ) / (m R²)
//! ```
//!
//! for forces f at arms r, on a body of mass m and radius R. The strain is seen and heard; the body
//! still collides as its rigid shape.

use std::f32::consts::TAU;

use rapier3d::math::{Matrix, Vector};

use crate::Object;

/// ζ.
const DAMPING: f32 = 0.09;
/// The strain that a body approaches however hard it is hit.
const MOST: f32 = 0.5;

pub(super) struct Flex {
    strain: Matrix,
    rate: Matrix,
    /// Σ impulse armᵀ in this step.
    pushed: Matrix,
    /// The point that stays still, so that a squashed body stays on what it rests on.
    anchor: Vector,
    support: Vector,
}

impl Default for Flex {
    fn default() -> Self {
        let (zero, centre) = (Matrix::ZERO, Vector::ZERO);
        Self {
            strain: zero,
            rate: zero,
            pushed: zero,
            anchor: centre,
            support: centre,
        }
    }
}

impl Flex {
    /// Takes an impulse at an arm, both in the body's frame.
    pub(super) fn press(&mut self, arm: Vector, impulse: Vector, supports: bool) {
        self.pushed += Matrix::from_cols(impulse * arm.x, impulse * arm.y, impulse * arm.z);
        if supports {
            self.support = arm;
        }
    }

    pub(super) fn step(&mut self, object: &Object, radius: f32, seconds: f32) {
        let pushed = std::mem::replace(&mut self.pushed, Matrix::ZERO);
        let support = std::mem::take(&mut self.support);
        if object.wobble == 0.0 {
            return;
        }
        let omega = TAU * object.wobble;
        self.rate += (pushed + pushed.transpose()) * (0.5 / (object.mass * radius * radius));
        self.rate -=
            (self.strain * (omega * omega) + self.rate * (2.0 * DAMPING * omega)) * seconds;
        self.strain += self.rate * seconds;
        self.anchor += (support - self.anchor) * (40.0 * seconds);
    }

    fn limited(&self) -> Matrix {
        let size: f32 = self
            .strain
            .to_cols_array()
            .iter()
            .map(|part| part * part)
            .sum();
        self.strain * (MOST / (MOST * MOST + size).sqrt())
    }

    /// Its stretch as a share of its size: negative when it is squashed.
    pub(super) fn stretch(&self) -> f32 {
        self.limited().diagonal().element_sum()
    }

    /// The axes and origin of the deformed body, in its own frame. It bulges as it is squashed.
    pub(super) fn transform(&self) -> (Matrix, Vector) {
        let strain = self.limited() * 1.3 - Matrix::IDENTITY * (0.3 * self.stretch());
        (Matrix::IDENTITY + strain, -(strain * self.anchor))
    }
}
