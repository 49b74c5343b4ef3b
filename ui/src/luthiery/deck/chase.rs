//! Where a score has left things by some time, so that it can be played from there.

use std::collections::{BTreeMap, HashMap};

use cymatic_lattice::{Control, Event, Id, Note, Score};

/// Events that put an instrument as it would be, had the score been played up to a time.
pub(super) struct Chase {
    /// Programs, controls and parameters.
    pub(super) settings: Vec<Event>,
    /// These begin whatever is still held.
    pub(super) held: Vec<Event>,
    /// These end the notes that are not.
    pub(super) released: Vec<Event>,
}

/// What an event sets, in place of any earlier one that set the same.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Slot {
    Program(u8),
    Control(u8, u8),
    Parameter(Id),
    Run,
    Stroke,
    Key(Note),
    Bend(Note),
    Pressure(Note),
}

impl Slot {
    fn of(event: Event) -> Option<Self> {
        Some(match event {
            Event::Program { channel, .. } => Self::Program(channel),
            Event::Control {
                channel, control, ..
            } => Self::Control(channel, control as u8),
            Event::Set { parameter, .. }
            | Event::Ramp { parameter, .. }
            | Event::Place { parameter, .. } => Self::Parameter(parameter),
            Event::Run(_) => Self::Run,
            Event::Stroke { .. } => Self::Stroke,
            Event::NoteOn { note, .. } | Event::NoteOff { note } => Self::Key(note),
            Event::Bend { note, .. } => Self::Bend(note),
            Event::Pressure { note, .. } => Self::Pressure(note),
            _ => return None,
        })
    }
}

/// Follows a score up to `time`. What it first sets between then and `reached`, to which it has
/// been played before, goes back to rest; `resting` gives that for parameters.
pub(super) fn chase(score: &Score, time: f64, reached: f64, resting: &HashMap<Id, f64>) -> Chase {
    // Each with its place in the score, where 0 is before it.
    let mut latest = BTreeMap::<Slot, (usize, Event)>::new();
    for (place, &(at, event)) in (1..).zip(score.events()) {
        if at >= time && at >= reached {
            break;
        }
        if at >= time {
            if let Some((slot, rest)) = Slot::of(event).zip(at_rest(event, resting)) {
                latest.entry(slot).or_insert((0, rest));
            }
            continue;
        }
        match event {
            Event::NoteOn { note, .. } => {
                for slot in [Slot::Bend(note), Slot::Pressure(note), Slot::Run] {
                    latest.remove(&slot);
                }
            }
            Event::AllNotesOff | Event::Silence => let_go(&mut latest, event),
            _ => {}
        }
        if let Some(slot) = Slot::of(event) {
            latest.insert(slot, (place, after(event, time - at)));
        }
    }
    let is_down = |note| {
        matches!(
            latest.get(&Slot::Key(note)),
            Some((_, Event::NoteOn { .. }))
        )
    };
    let mut in_order = Vec::from_iter(latest.values().copied());
    in_order.sort_by_key(|&(place, _)| place);
    let (mut settings, mut held, mut released) = (Vec::new(), Vec::new(), Vec::new());
    for (_, event) in in_order {
        match event {
            Event::NoteOff { .. } => released.push(event),
            Event::Bend { note, .. } | Event::Pressure { note, .. } if !is_down(note) => {}
            Event::Program { .. }
            | Event::Control { .. }
            | Event::Set { .. }
            | Event::Place { .. }
            | Event::Ramp { .. } => settings.push(event),
            _ => held.push(event),
        }
    }
    Chase {
        settings,
        held,
        released,
    }
}

/// Does what an event that ends every note does.
fn let_go(latest: &mut BTreeMap<Slot, (usize, Event)>, cause: Event) {
    for (_, event) in latest.values_mut() {
        match event {
            &mut Event::NoteOn { note, .. } => *event = Event::NoteOff { note },
            Event::Control {
                control: Control::Pedal,
                value,
                ..
            } if cause == Event::AllNotesOff => *value = 0.0,
            _ => {}
        }
    }
    if cause == Event::Silence {
        latest.retain(|slot, _| !matches!(slot, Slot::Run | Slot::Stroke));
    }
}

/// What is left of an event once some seconds have passed.
fn after(event: Event, passed: f64) -> Event {
    match event {
        Event::Ramp {
            parameter,
            value,
            seconds,
        } if seconds > passed => Event::Ramp {
            parameter,
            value,
            seconds: seconds - passed,
        },
        Event::Ramp {
            parameter, value, ..
        } => Event::Set { parameter, value },
        event => event,
    }
}

/// The event that undoes a setting.
fn at_rest(event: Event, resting: &HashMap<Id, f64>) -> Option<Event> {
    Some(match event {
        Event::Program { channel, .. } => Event::Program {
            channel,
            program: 0,
        },
        Event::Control {
            channel, control, ..
        } => Event::Control {
            channel,
            control,
            value: control.rest(),
        },
        Event::Set { parameter, .. }
        | Event::Ramp { parameter, .. }
        | Event::Place { parameter, .. } => Event::Set {
            parameter,
            value: *resting.get(&parameter)?,
        },
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn controls_programs_and_held_notes_are_chased_both_ways() {
        let note = |key| Note { channel: 2, key };
        let on = |key| Event::NoteOn {
            note: note(key),
            pitch: key.into(),
            velocity: 0.5,
        };
        let off = |key| Event::NoteOff { note: note(key) };
        let bend = |key| Event::Bend {
            note: note(key),
            semitones: 1.0,
        };
        let control = |control, value| Event::Control {
            channel: 2,
            control,
            value,
        };
        let program = |program| Event::Program {
            channel: 2,
            program,
        };
        let parameter = Id::of("bow.force");
        let ramp = |seconds| Event::Ramp {
            parameter,
            value: 3.0,
            seconds,
        };
        let set = |value| Event::Set { parameter, value };
        let score = Score::from_iter([
            (0.0, on(60)),
            (0.5, on(64)),
            (0.6, bend(60)),
            (0.6, bend(64)),
            (1.0, off(60)),
            (2.0, program(40)),
            (2.0, control(Control::Volume, 0.5)),
            (3.0, control(Control::Volume, 0.2)),
            (3.0, control(Control::Pedal, 1.0)),
            (3.0, ramp(4.0)),
            (8.0, Event::AllNotesOff),
        ]);
        let at = |time, reached| chase(&score, time, reached, &[(parameter, 1.5)].into());
        let (quiet, pedal) = (control(Control::Volume, 0.2), Control::Pedal);

        let middle = at(4.0, 0.0);
        let settings = [program(40), quiet, control(pedal, 1.0), ramp(3.0)];
        assert_eq!(middle.settings, settings);
        assert_eq!(middle.held, [on(64), bend(64)]);
        assert_eq!(middle.released, [off(60)]);

        let end = at(9.0, 0.0);
        let settings = [program(40), quiet, control(pedal, 0.0), set(3.0)];
        assert!(end.settings == settings && end.held.is_empty());

        assert!(at(1.5, 1.5).settings.is_empty(), "nothing was moved yet");
        let loud = control(Control::Volume, 1.0);
        let settings = [program(0), loud, control(pedal, 0.0), set(1.5)];
        assert_eq!(at(1.5, 9.0).settings, settings);
    }
}
