//! Design by ear: fits a lattice to a recording, a chord or a drawing.
//!
//! A [`Target`] is the sound that is wanted. Its [`Fit`] is an ordinary instrument, with an account of
//! how near it came.
//!
//! ```
//! use cymatic_fit::Target;
//!
//! let chord = Target::pitches(&[261.63, 329.63, 392.0])?;
//! let fit = chord.fit(&mut |_update| true)?;
//! let modes = cymatic_lattice::modes(&fit.instrument, 3)?;
//! assert!((modes[1].hz - 329.63).abs() < 0.3);
//! # Ok::<(), cymatic_fit::Error>(())
//! ```

mod algebra;
mod drawing;
mod error;
mod fitting;
mod hearing;
mod painting;
mod progress;
mod variation;

pub use drawing::Drawing;
pub use error::Error;
pub use fitting::{Fit, Match, Target, move_mode};
pub use hearing::Recording;
pub use progress::{Progress, Update};
pub use variation::{Variation, vary};
