//! How hard the exciters and tools are played in a trial.

use crate::controls::Controls;
use crate::{Exciter, Id, Instrument, Numbers, Place};

/// The controls with the exciters being played, and the exciters that then sound.
///
/// One that waits at rest for a pedal or a stick is tried at the far end of that control, and a
/// wind with a breath that makes it sing.
pub(super) fn playing<'a>(
    instrument: &'a Instrument,
    controls: &Controls,
) -> (Controls, Vec<&'a Exciter>) {
    let needs = |exciter: &'a Exciter| {
        let needs = exciter.kind.declared().trial.needs.iter();
        needs.map(move |need| (need, exciter.number(need.declaration.key).unwrap_or(0.0)))
    };
    let all_idle = instrument
        .exciters
        .iter()
        .all(|exciter| needs(exciter).any(|(_, written)| written == 0.0));
    let (mut playing, mut sounding) = (controls.clone(), Vec::new());
    for exciter in &instrument.exciters {
        let mut sounds = true;
        for (need, written) in needs(exciter) {
            let id = Id::of(&format!("{}.{}", exciter.name, need.declaration.key));
            let reaches = instrument.reaches().filter(|(place, address, _)| {
                Id::of(address) == id && (written == 0.0 || matches!(place, Place::Mapping(_)))
            });
            let far = reaches
                .flat_map(|(_, _, ends)| ends)
                .fold(written.abs(), |far, end| far.max(end.abs()));
            let value = match far {
                0.0 if all_idle => need.usual,
                0.0 => 0.0,
                _ => far.clamp(need.within[0], need.within[1]),
            };
            playing.set(id, value, 0.0);
            sounds &= value > 0.0
                || instrument
                    .modulators
                    .iter()
                    .any(|part| Id::of(&part.to) == id);
        }
        sounding.extend(sounds.then_some(exciter));
    }
    playing.settle();
    (playing, sounding)
}

/// The controls with each tool at the start of a brisk stroke, which ticks carry out. Its second axis
/// is halfway, so that a pick that is written deeper is louder.
pub(super) fn strokes(instrument: &Instrument, controls: &Controls) -> Controls {
    let mut controls = controls.clone();
    for tool in &instrument.tools {
        let (position, (from, to, seconds)) =
            (Id::of(&tool.position_address()), tool.kind().design().trial);
        if let Some(key) = tool.kind().second_axis() {
            controls.set(Id::of(&format!("{}.{key}", tool.name)), 0.5, 0.0);
        }
        controls.set(position, from, 0.0);
        controls.settle();
        controls.set(position, to, seconds);
    }
    controls
}
