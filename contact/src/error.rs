//! What can go wrong.

use std::ops::RangeInclusive;

/// Why something was refused.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A pool has no room left.
    #[error("the scene has no room for more {0}")]
    Full(&'static str),
    /// An id names something that has been removed.
    #[error("that {0} is no longer in the scene")]
    Gone(&'static str),
    /// A setting lies outside its range.
    #[error("{name} is {value}; it must be from {} to {}", range.start(), range.end())]
    OutOfRange {
        /// The setting.
        name: &'static str,
        /// What it was.
        value: f32,
        /// What it may be.
        range: RangeInclusive<f32>,
    },
    /// A modal table could not be read or saved.
    #[error(transparent)]
    File(#[from] cymatic_files::Error),
    /// A lattice instrument could not be built.
    #[error(transparent)]
    Lattice(#[from] cymatic_lattice::Error),
    /// A recording holds no hit to analyse.
    #[error("no modes can be fitted: {0}")]
    Recording(&'static str),
    /// No built-in material has this name.
    #[error("there is no material `{0}`; choose from {names}", names = crate::Material::NAMES.join(", "))]
    UnknownMaterial(String),
}

/// Refuses a value outside `range`, and NaN.
pub(crate) fn within(
    name: &'static str,
    value: f32,
    range: RangeInclusive<f32>,
) -> Result<(), Error> {
    if range.contains(&value) {
        Ok(())
    } else {
        Err(Error::OutOfRange { name, value, range })
    }
}

/// Brings a live value into range. NaN, which a physics engine can give, counts as 0.
pub(crate) fn tame(value: f32, low: f32, high: f32) -> f32 {
    if value.is_nan() { 0.0 } else { value }.clamp(low, high)
}
