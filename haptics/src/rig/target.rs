//! What a rig's mappings may aim at, besides an instrument's own addresses.

use cymatic_instruments::setlist::controls::{NEXT, PREVIOUS};
use cymatic_lattice::{Curve, Mapping};

use super::Rig;

const MACROS: [&str; 8] = [
    "macro1", "macro2", "macro3", "macro4", "macro5", "macro6", "macro7", "macro8",
];

/// The meaning of a rig mapping's `to`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Target {
    /// The next preset, or the previous one.
    Step,
    Volume,
    /// Counted from 0.
    Macro(usize),
    /// A parameter, pluck or hammer of whichever instrument has it.
    Address,
}

impl Target {
    pub(crate) fn of(to: &str) -> Self {
        match &*to.to_lowercase() {
            NEXT | PREVIOUS => Self::Step,
            Rig::VOLUME => Self::Volume,
            to => (MACROS.iter().position(|name| *name == to)).map_or(Self::Address, Self::Macro),
        }
    }
}

impl Rig {
    /// The target, and the address in an event, that moves the master volume from 0 to 1.
    pub const VOLUME: &str = "master.volume";

    /// The targets that only a rig's mappings take.
    pub fn targets() -> impl Iterator<Item = &'static str> {
        [NEXT, PREVIOUS, Self::VOLUME].into_iter().chain(MACROS)
    }
}

/// The key at fault, and the cause.
pub(super) fn check(mapping: &Mapping) -> Result<(), (&'static str, String)> {
    mapping.check_alone()?;
    let (to, ends) = (&mapping.to, mapping.range.iter().flatten());
    let is_share = |end: &f64| (0.0..=1.0).contains(end);
    match Target::of(to) {
        Target::Address if is_slip(&to.to_lowercase()) => {
            let choices = format!("an instrument's address, macro1 to macro8, {}", Rig::VOLUME);
            let cause = format!("`{to}` is not a target; write {choices}, {NEXT} or {PREVIOUS}");
            Err(("to", cause))
        }
        Target::Step if mapping.range.is_some() => Err((
            "range",
            format!("`{to}` is pressed, so it takes no `range`"),
        )),
        Target::Volume | Target::Macro(_) if !ends.clone().all(is_share) => Err((
            "range",
            format!("the `range` of `{to}` must be from 0 to 1"),
        )),
        _ if !ends.clone().all(|end| end.is_finite()) => {
            Err(("range", "the `range` must be two finite numbers".into()))
        }
        _ if mapping.curve == Curve::Exponential
            && mapping.range.is_some_and(|[low, high]| low * high <= 0.0) =>
        {
            let cause = "an exponential curve cannot reach or cross 0; try \"squared\"";
            Err(("curve", cause.into()))
        }
        _ => Ok(()),
    }
}

/// An address that no instrument has is ignored quietly, so a slip for a rig's own target would be.
fn is_slip(to: &str) -> bool {
    let number = to.strip_prefix("macro").map(str::trim);
    to.trim().is_empty()
        || to.starts_with("setlist.")
        || to.starts_with("master.vol")
        || number.is_some_and(|number| number.parse::<u32>().is_ok())
}
