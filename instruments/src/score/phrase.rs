//! A phrase for an instrument that waits for a player and has no `demo`.

use cymatic_lattice::midi::Tuning;
use cymatic_lattice::{Event, Id, Instrument, KeyboardMode, Note, Place, Score, ToolKind};

/// Seconds from one note to the next.
const STEP: f64 = 0.4;

/// An arpeggio for a keyboard; for a controller, a sweep of each mapping; and a stroke of each tool.
pub(crate) fn improvise(instrument: &Instrument, tuning: &Tuning) -> Score {
    let keys: Vec<u8> = match &instrument.keyboard {
        Some(keyboard) if keyboard.mode == KeyboardMode::Keys => instrument
            .exciters
            .iter()
            .filter_map(|exciter| exciter.key)
            .take(16)
            .collect(),
        Some(keyboard) => {
            let root = 57
                .min(keyboard.highest.saturating_sub(12))
                .max(keyboard.lowest);
            [0, 4, 7, 12]
                .map(|step| (root + step).min(keyboard.highest))
                .into()
        }
        None => Vec::new(),
    };
    let mut events = Vec::new();
    for (index, key) in keys.into_iter().enumerate() {
        if let Some(pitch) = tuning.pitch(key) {
            let (note, time) = (Note { channel: 0, key }, index as f64 * STEP);
            events.push((
                time,
                Event::NoteOn {
                    note,
                    pitch,
                    velocity: 0.8,
                },
            ));
            events.push((time + 0.95 * STEP, Event::NoteOff { note }));
        }
    }
    if events.is_empty() {
        events = gesture(instrument);
    }
    events.extend(strokes(instrument));
    Score::from_iter(events)
}

/// Moves each tool to the end of its travel and back.
fn strokes(instrument: &Instrument) -> impl Iterator<Item = (f64, Event)> {
    instrument.tools.iter().flat_map(|tool| {
        let parameter = Id::of(&tool.position_address());
        let (seconds, back) = match tool.kind() {
            ToolKind::Mallet => (0.15, 0.15),
            ToolKind::Pick => (0.3, 1.0),
            _ => (1.0, 1.0),
        };
        let ramp = |value| Event::Ramp {
            parameter,
            value,
            seconds,
        };
        [(0.0, ramp(1.0)), (back, ramp(0.0))]
    })
}

/// Brings in each exciter that rests at nothing until a controller moves it.
fn gesture(instrument: &Instrument) -> Vec<(f64, Event)> {
    let mut events = Score::opening().events().to_vec();
    for mapping in &instrument.mappings {
        if let Some(known) = instrument
            .parameter(&mapping.to)
            .filter(|known| known.value == 0.0)
        {
            let is_drive = match known.place {
                Place::Exciter(index) => {
                    instrument.exciters[index].kind.needs(known.declaration.key)
                }
                place => matches!(place, Place::Macro(_)),
            };
            let (parameter, value) = (Id::of(&mapping.to), mapping.value(0.7, known.declaration));
            events.extend(is_drive.then_some((0.0, Event::Set { parameter, value })));
        }
    }
    // A pluck takes the force that it has when it fires, so it fires again once that has risen.
    events.push((
        STEP,
        Event::Trigger {
            exciter: None,
            strength: 1.0,
        },
    ));
    if instrument
        .exciters
        .iter()
        .any(|exciter| exciter.kind.is_sustained())
    {
        events.push((3.0, Event::Run(false)));
    }
    events
}
