//! Writes a text score that reads back as the same events.

use std::collections::HashMap;
use std::fmt::Write;

use cymatic_lattice::{Control, Event, Id, Instrument, Note, Score, pitch};

use super::line::quote;
use super::text::{FIRST_FRAME, MOST_SEMITONES, MOST_STRENGTH, TEMPOS, is_tool, runs_unasked};

/// The text of a score. Events that the instrument would ignore are left out.
pub fn write(score: &Score, instrument: &Instrument) -> String {
    let names = Names::of(instrument);
    let mut text = format!("format {}\n", super::FORMAT);
    let stop = runs_unasked(score.events()).then_some((0.0, Event::Run(false)));
    for (time, event) in stop.iter().chain(score.events()) {
        // Only a tool is placed, and the value with which one opens is no stroke.
        let event = match *event {
            Event::Set { parameter, value }
                if *time < FIRST_FRAME && is_tool(instrument, parameter) =>
            {
                Event::Place { parameter, value }
            }
            Event::Place { parameter, value } if !is_tool(instrument, parameter) => {
                Event::Set { parameter, value }
            }
            other => other,
        };
        if let Some(action) = names.action(&event) {
            writeln!(text, "{time} {action}").expect("a String takes any text");
        }
    }
    text
}

/// The words behind the ids.
struct Names {
    /// With each one's limits.
    parameters: HashMap<Id, (String, [f64; 2])>,
    exciters: HashMap<Id, String>,
    bodies: HashMap<Id, String>,
}

impl Names {
    fn of(instrument: &Instrument) -> Self {
        let entry = |name: &str| (Id::of(name), quote(name));
        let live = instrument
            .parameters()
            .into_iter()
            .filter(|p| p.declaration.smoothing.is_some());
        let fired = instrument
            .exciters
            .iter()
            .filter(|part| part.kind.is_triggered());
        Self {
            parameters: live
                .map(|p| {
                    (
                        Id::of(&p.address),
                        (quote(&p.address), p.declaration.limits),
                    )
                })
                .collect(),
            exciters: fired.map(|part| entry(&part.name)).collect(),
            bodies: instrument
                .bodies
                .iter()
                .map(|body| entry(&body.name))
                .collect(),
        }
    }

    fn setting(&self, parameter: Id, value: f64) -> Option<String> {
        let (address, [min, max]) = self.parameters.get(&parameter)?;
        value
            .is_finite()
            .then(|| format!("{address} {}", value.clamp(*min, *max)))
    }

    fn action(&self, event: &Event) -> Option<String> {
        Some(match *event {
            Event::Set { parameter, value } => format!("set {}", self.setting(parameter, value)?),
            Event::Place { parameter, value } => {
                format!("place {}", self.setting(parameter, value)?)
            }
            Event::Ramp {
                parameter,
                value,
                seconds,
            } => {
                let length = if seconds > 0.0 {
                    seconds.min(super::MOST_SECONDS)
                } else {
                    0.0
                };
                format!("ramp {} length={length}", self.setting(parameter, value)?)
            }
            Event::Trigger { exciter, strength } => {
                let strength = limit(strength, 0.0, MOST_STRENGTH)?;
                match exciter {
                    Some(id) => format!("trigger {} strength={strength}", self.exciters.get(&id)?),
                    None => format!("trigger strength={strength}"),
                }
            }
            Event::Run(true) => "run".into(),
            Event::Run(false) => "stop".into(),
            Event::NoteOn {
                note,
                pitch,
                velocity,
            } if pitch.abs() <= MOST_SEMITONES => {
                let rest = format!(" velocity={}", limit(velocity, 0.0, 1.0)?);
                let is_plain = pitch == f64::from(note.key);
                let pitch = if is_plain {
                    String::new()
                } else {
                    format!(" pitch={pitch}")
                };
                noted("on", note, &(rest + &pitch))?
            }
            Event::NoteOff { note } => noted("off", note, "")?,
            Event::Bend { note, semitones } => noted(
                "bend",
                note,
                &format!(" {}", limit(semitones, -MOST_SEMITONES, MOST_SEMITONES)?),
            )?,
            Event::Pressure { note, amount } => {
                noted("pressure", note, &format!(" {}", limit(amount, 0.0, 1.0)?))?
            }
            Event::AllNotesOff => "release".into(),
            Event::Silence => "silence".into(),
            Event::Touch {
                body,
                cell,
                strength,
            } => {
                let strength = limit(strength, -MOST_STRENGTH, MOST_STRENGTH)?;
                format!(
                    "touch {} {cell} strength={strength}",
                    self.bodies.get(&body)?
                )
            }
            Event::Stroke { body, cell, speed } => {
                format!(
                    "stroke {} {cell} {}",
                    self.bodies.get(&body)?,
                    limit(speed, -1.0, 1.0)?
                )
            }
            Event::Shed => "shed".into(),
            Event::Control {
                channel,
                control,
                value,
            } => {
                let (word, _) = Control::WORDS.iter().find(|known| known.1 == control)?;
                let [low, high] = control.limits().map(f64::from);
                on_channel(
                    format!("control {word} {}", limit(value, low, high)?),
                    channel,
                )
            }
            Event::Program { channel, program } if program < 128 => {
                on_channel(format!("program {}", program + 1), channel)
            }
            Event::Tempo(tempo) if TEMPOS.contains(&tempo) => format!("pulse {tempo}"),
            _ => return None,
        })
    }
}

fn limit(value: f32, min: f64, max: f64) -> Option<f32> {
    value
        .is_finite()
        .then(|| value.clamp(min as f32, max as f32))
}

fn noted(action: &str, Note { channel, key }: Note, rest: &str) -> Option<String> {
    (key < 128).then(|| on_channel(format!("{action} {}{rest}", pitch::name(key)), channel))
}

fn on_channel(line: String, channel: u8) -> String {
    match channel {
        0 => line,
        _ => format!("{line} channel={}", u16::from(channel) + 1),
    }
}
