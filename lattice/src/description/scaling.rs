//! A parameter that follows a curve across the keys, or across velocity.

use crate::declaration::Declaration;

/// Changes one parameter from note to note. Several on one parameter all act.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scaling {
    /// The parameter's address.
    pub to: String,
    /// What it follows.
    pub across: Across,
    /// What its amounts do to the parameter.
    pub operation: Operation,
    /// Keys or velocities in rising order, each with its amount. The curve is level beyond its ends.
    pub points: Vec<[f64; 2]>,
}

/// What a [`Scaling`] follows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Across {
    /// The note's pitch, as a MIDI key.
    #[default]
    Keys,
    /// How hard it is played, from 0 to 1.
    Velocity,
}

/// What a [`Scaling`] does to its parameter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operation {
    /// Multiplies it. The curve runs by ratios from point to point.
    #[default]
    Times,
    /// Adds to it, in its own unit.
    Plus,
}

impl Scaling {
    /// The most points of one curve.
    const MOST_POINTS: usize = 128;

    /// A curve with two points, which changes nothing yet.
    pub fn new(to: &str, across: Across, operation: Operation) -> Self {
        let ends = match across {
            Across::Keys => [36.0, 96.0],
            Across::Velocity => [0.0, 1.0],
        };
        Self {
            to: to.into(),
            across,
            operation,
            points: ends.map(|end| [end, operation.neutral()]).into(),
        }
    }

    /// The amount at a key, or at a velocity.
    pub fn amount_at(&self, place: f64) -> f64 {
        let above = self.points.partition_point(|point| point[0] <= place);
        match (
            self.points.get(above.wrapping_sub(1)),
            self.points.get(above),
        ) {
            (Some(&[start, from]), Some(&[end, to])) => {
                let share = (place - start) / (end - start);
                match self.operation {
                    Operation::Times if from > 0.0 && to > 0.0 => from * (to / from).powf(share),
                    _ => from + (to - from) * share,
                }
            }
            (low, high) => low
                .or(high)
                .map_or(self.operation.neutral(), |point| point[1]),
        }
    }

    /// The amount for a note.
    pub(crate) fn amount(&self, key: f64, velocity: f64) -> f64 {
        self.amount_at(match self.across {
            Across::Keys => key,
            Across::Velocity => velocity,
        })
    }

    /// A parameter's value for a note.
    pub(crate) fn scaled(
        &self,
        value: f64,
        declaration: &Declaration,
        key: f64,
        velocity: f64,
    ) -> f64 {
        declaration.clamp(self.operation.apply(value, self.amount(key, velocity)))
    }

    /// The key in a file that is at fault in its points, and why.
    pub(super) fn check_points(&self) -> Result<(), (&'static str, String)> {
        let (places, top) = match self.across {
            Across::Keys => ("keys", 127.0),
            Across::Velocity => ("velocities", 1.0),
        };
        let (amounts, least) = match self.operation {
            Operation::Times => ("times", 0.0),
            Operation::Plus => ("plus", -1e15),
        };
        let all = |test: &dyn Fn(&[f64; 2]) -> bool| self.points.iter().all(test);
        if !(1..=Self::MOST_POINTS).contains(&self.points.len()) {
            Err((
                places,
                format!("`{places}` must have from 1 to {} items", Self::MOST_POINTS),
            ))
        } else if !all(&|point| (0.0..=top).contains(&point[0])) {
            let midi = if top == 1.0 {
                ", where 1 is MIDI's 127"
            } else {
                ""
            };
            Err((
                places,
                format!("each of `{places}` must be from 0 to {top}{midi}"),
            ))
        } else if !self.points.is_sorted_by(|a, b| a[0] < b[0]) {
            Err((
                places,
                format!("`{places}` must rise from each item to the next"),
            ))
        } else if !all(&|point| (least..=1e15).contains(&point[1])) {
            Err((
                amounts,
                format!("each of `{amounts}` must be from {least:e} to 1e15").replace("0e0", "0"),
            ))
        } else {
            Ok(())
        }
    }
}

impl Operation {
    /// The amount that changes nothing.
    fn neutral(self) -> f64 {
        f64::from(self == Self::Times)
    }

    pub(crate) fn apply(self, value: f64, amount: f64) -> f64 {
        match self {
            Self::Times => value * amount,
            Self::Plus => value + amount,
        }
    }
}
