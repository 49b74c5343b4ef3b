//! The names by which mappings, scores and OSC play any setlist.

/// What a trigger names to go to the next preset.
pub const NEXT: &str = "setlist.next";
/// The same, for the one before.
pub const PREVIOUS: &str = "setlist.previous";

/// The macro that a preset gains if it has any [`morph`](super::Patch::morph) values.
pub const MORPH: &str = "morph";
/// That macro's address.
pub const MORPH_VALUE: &str = "morph.value";
/// The control that plays it, live or from a file.
pub const MORPH_CONTROL: &str = "midi.cc19";

/// Whether a target is [`NEXT`] or [`PREVIOUS`], in any letter case.
pub fn is_step(target: &str) -> bool {
    [NEXT, PREVIOUS]
        .iter()
        .any(|step| step.eq_ignore_ascii_case(target))
}
