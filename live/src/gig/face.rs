//! One instrument that stands for several, so that mappings, OSC and scores need know of no others.
//!
//! It is never built. An event that is sent to it goes to every member of the preset, so parts with
//! the same name move together.

use cymatic_instruments::setlist::controls::{MORPH, MORPH_CONTROL, MORPH_VALUE};
use cymatic_lattice::{Id, Instrument, Macro, Mapping};

use super::lineup::Group;
use super::settings::Setting;

/// For one preset. Its members' parts are in their order.
pub(super) fn of(group: &Group) -> Instrument {
    let mut face = Instrument::default();
    face.name.clone_from(&group.preset.name);
    if (group.members.iter()).any(|member| member.settings.iter().any(Setting::morphs)) {
        let mut morph = Macro::new(MORPH, Vec::new());
        (morph.about, morph.value) = ("Between the preset's two settings.".into(), 0.0);
        face.macros.push(morph);
    }
    // A controller on one channel would turn the knobs of them all.
    if group.preset.follows_programs() {
        face.keyboard = Some(Default::default());
        return face;
    }
    for member in &group.members {
        absorb(&mut face, &member.instrument);
    }
    if let Some(felt) = group.members.get(group.felt()) {
        face.feedback.clone_from(&felt.instrument.feedback);
    }
    face
}

/// For a whole setlist.
pub(super) fn of_all(groups: &[Group]) -> Instrument {
    let mut all = Instrument::default();
    for group in groups {
        absorb(&mut all, &of(group));
        for member in &group.members {
            let mappings = all.mappings.len();
            absorb(&mut all, &member.instrument);
            all.mappings.truncate(mappings);
        }
    }
    // Live it is a default, and a file moves only what is written.
    if all.parameter(MORPH_VALUE).is_some() {
        all.mappings.push(Mapping::new(MORPH_CONTROL, MORPH_VALUE));
    }
    // Among many instruments, no channel's notes are out of place.
    all.keyboard
        .iter_mut()
        .for_each(|keyboard| *keyboard = Default::default());
    all
}

fn absorb(face: &mut Instrument, other: &Instrument) {
    macro_rules! absorb {
        ($($list:ident),*) => {$(
            for part in &other.$list {
                if face.$list.iter().all(|known| Id::of(&known.name) != Id::of(&part.name)) {
                    face.$list.push(part.clone());
                }
            }
        )*};
    }
    absorb!(
        macros, bodies, joins, contacts, fingers, exciters, tools, mics, modulators
    );
    for mapping in &other.mappings {
        if !face.mappings.contains(mapping) {
            face.mappings.push(mapping.clone());
        }
    }
    face.keyboard = face.keyboard.take().or(other.keyboard.clone());
    face.mix = face.mix.or(other.mix);
}
