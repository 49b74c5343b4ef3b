//! How controllers play an instrument.

/// Ties a control to a live parameter.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mapping {
    /// The parameter's address.
    pub parameter: String,
    /// Its values at the two ends of the control's travel.
    pub range: [f64; 2],
}

impl Mapping {
    /// The parameter that this moves and the ends of its travel, for which the lattice leaves room.
    pub(crate) fn reach(&self) -> Option<(&str, [f64; 2])> {
        Some((&self.parameter, self.range))
    }

    /// The name or address that this refers to, which a rename changes and a removal orphans.
    pub(crate) fn target_mut(&mut self) -> &mut String {
        &mut self.parameter
    }
}
