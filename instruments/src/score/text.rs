//! Reads a text score: on each line a time, an action and its words.

use std::collections::HashMap;

use cymatic_files::{Result, Text, number};
use cymatic_lattice::midi::Tuning;
use cymatic_lattice::{Control, Event, Id, Instrument, Note, Parameter, Score, pitch};

use super::line::{Line, Parsed, unknown, within};
use super::{FORMAT, MOST_EVENTS, MOST_SECONDS, check_time, too_many_events};

pub(super) const MOST_STRENGTH: f64 = 1000.0;
pub(super) const MOST_SEMITONES: f64 = 1000.0;
pub(super) const TEMPOS: std::ops::RangeInclusive<f64> = 1.0..=10_000.0;
/// Seconds before which an event may fall on the first frame, at the lowest rate.
pub(super) const FIRST_FRAME: f64 = 1e-4;

const ACTIONS: [&str; 19] = [
    "note", "trigger", "set", "ramp", "run", "stop", "on", "off", "bend", "pressure", "release",
    "silence", "touch", "stroke", "shed", "control", "program", "pulse", "place",
];

/// Reads a text score for an instrument, whose parts and parameters it may name.
///
/// If it has no notes and no `run` or `stop`, the exciters run from the start.
pub fn parse(text: &Text, instrument: &Instrument, tuning: &Tuning) -> Result<Score> {
    let parameters = instrument.parameters().into_iter();
    let mut reader = Reader {
        instrument,
        tuning,
        parameters: parameters
            .map(|known| (Id::of(&known.address), known))
            .collect(),
        beat: 1.0,
        origin: 0.0,
        time: 0.0,
        events: Vec::new(),
        notes: Vec::new(),
    };
    for (number, line) in text.lines() {
        reader
            .line(line)
            .map_err(|cause| text.error(number, cause))?;
    }
    if reader.events.is_empty() {
        return Err(cymatic_files::Error::new(
            text.path(),
            "the score has nothing to play",
        ));
    }
    Ok(reader.finish())
}

struct Reader<'a> {
    instrument: &'a Instrument,
    tuning: &'a Tuning,
    parameters: HashMap<Id, Parameter>,
    /// Seconds in one unit of time.
    beat: f64,
    /// Seconds at which the tempo was last set.
    origin: f64,
    /// Seconds of the last line.
    time: f64,
    events: Vec<(f64, Event)>,
    /// Each note that has a length, with its start and end.
    notes: Vec<(Note, f64, f64)>,
}

impl Reader<'_> {
    fn line(&mut self, source: &str) -> Parsed<()> {
        let mut line = Line::split(source)?;
        let Some(first) = line.optional_word() else {
            return line.finish();
        };
        match first.to_lowercase().as_str() {
            "format" => {
                let format = line.number("the format", 1.0..=1e9)?;
                if format > FORMAT.into() {
                    return Err(format!(
                        "format {format} is newer than this version of Cymatic reads"
                    ));
                }
            }
            word if word.starts_with(char::is_alphabetic) => {
                return Err("a line begins with its time, as in `0.5 note A3`".into());
            }
            word => {
                let start = if word.starts_with('+') {
                    self.time
                } else {
                    self.origin
                };
                self.time = check_time(start + self.beat * within("the time", word, 0.0..=1e9)?)?;
                self.action(&mut line)?;
            }
        }
        if self.events.len() + self.notes.len() > MOST_EVENTS {
            return Err(too_many_events());
        }
        line.finish()
    }

    fn action(&mut self, line: &mut Line) -> Parsed<()> {
        let event = match line.word("the action")?.to_lowercase().as_str() {
            "note" => return self.notes(line),
            "tempo" => {
                let tempo = line.number("the tempo", TEMPOS)?;
                (self.beat, self.origin) = (60.0 / tempo, self.time);
                if !follows_tempo(self.instrument) {
                    return Ok(());
                }
                Event::Tempo(tempo)
            }
            "pulse" => Event::Tempo(line.number("the tempo", TEMPOS)?),
            "trigger" => Event::Trigger {
                exciter: line
                    .optional_word()
                    .map(|name| self.exciter(&name))
                    .transpose()?,
                strength: line.option("strength", 0.0..=MOST_STRENGTH)?.unwrap_or(1.0) as f32,
            },
            "set" => {
                let (parameter, value) = self.setting(line)?;
                // Before the first frame, a `Set` only says where a tool starts.
                match self.time < FIRST_FRAME && is_tool(self.instrument, parameter) {
                    true => Event::Ramp {
                        parameter,
                        value,
                        seconds: 0.0,
                    },
                    false => Event::Set { parameter, value },
                }
            }
            "place" => {
                let (parameter, value) = self.setting(line)?;
                if !is_tool(self.instrument, parameter) {
                    let address = &self.parameters[&parameter].address;
                    return Err(format!(
                        "`{address}` is not a tool's position, so use `set`"
                    ));
                }
                Event::Place { parameter, value }
            }
            "ramp" => {
                let (parameter, value) = self.setting(line)?;
                let length = line.option("length", 0.0..=MOST_SECONDS)?;
                let length =
                    length.ok_or("a ramp needs a length, as in `ramp bow.force 0.5 length=2`")?;
                Event::Ramp {
                    parameter,
                    value,
                    seconds: check_time(self.beat * length)?,
                }
            }
            "run" => Event::Run(true),
            "stop" => Event::Run(false),
            "on" => {
                let (note, velocity) = (note(line)?, velocity(line)?);
                let pitch = line.option("pitch", -MOST_SEMITONES..=MOST_SEMITONES)?;
                let Some(pitch) = pitch.or(self.tuning.pitch(note.key)) else {
                    return Ok(());
                };
                Event::NoteOn {
                    note,
                    pitch,
                    velocity,
                }
            }
            "off" => Event::NoteOff { note: note(line)? },
            "bend" => Event::Bend {
                note: note(line)?,
                semitones: line.number("the bend", -MOST_SEMITONES..=MOST_SEMITONES)? as f32,
            },
            "pressure" => Event::Pressure {
                note: note(line)?,
                amount: line.number("the pressure", 0.0..=1.0)? as f32,
            },
            "release" => Event::AllNotesOff,
            "silence" => Event::Silence,
            "touch" => {
                let (body, cell) = self.cell(line)?;
                let strength = line.option("strength", -MOST_STRENGTH..=MOST_STRENGTH)?;
                Event::Touch {
                    body,
                    cell,
                    strength: strength.unwrap_or(1.0) as f32,
                }
            }
            "stroke" => {
                let (body, cell) = self.cell(line)?;
                Event::Stroke {
                    body,
                    cell,
                    speed: line.number("the speed", -1.0..=1.0)? as f32,
                }
            }
            "shed" => Event::Shed,
            "control" => control(line)?,
            "program" => Event::Program {
                program: (line.number("the program", 1.0..=128.0)? - 1.0) as u8,
                channel: channel(line)?,
            },
            other => {
                return Err(unknown(
                    "action",
                    other,
                    ACTIONS.into_iter().chain(["tempo"]),
                ));
            }
        };
        self.events.push((self.time, event));
        Ok(())
    }

    /// A chord, or with `every` a run of notes, in which `-` is a rest.
    fn notes(&mut self, line: &mut Line) -> Parsed<()> {
        let every = line
            .option("every", 0.0..=MOST_SECONDS)?
            .filter(|&every| every > 0.0);
        let length = line
            .option("length", 1e-4..=MOST_SECONDS)?
            .or(every)
            .unwrap_or(1.0);
        let (channel, velocity) = (channel(line)?, velocity(line)?);
        let first = line.word("the note")?;
        let words = std::iter::once(first).chain(std::iter::from_fn(|| line.optional_word()));
        for (index, word) in words.enumerate().filter(|(_, word)| word != "-") {
            // A bare number after a note is more often a length than a key, so it is refused.
            if index > 0 && number(&word).is_ok() {
                return Err(format!(
                    "`{word}` could be a key or a length; give the notes by name, or write `length={word}`"
                ));
            }
            let note = Note {
                channel,
                key: key(&word)?,
            };
            let steps = index as f64 * every.unwrap_or(0.0);
            let [start, end] = [steps, steps + length].map(|beats| self.time + self.beat * beats);
            if let Some(pitch) = self.tuning.pitch(note.key) {
                self.events.push((
                    start,
                    Event::NoteOn {
                        note,
                        pitch,
                        velocity,
                    },
                ));
                self.notes.push((note, start, check_time(end)?));
            }
        }
        Ok(())
    }

    fn setting(&self, line: &mut Line) -> Parsed<(Id, f64)> {
        let address = line.word("the parameter")?;
        let known = self.parameters.get(&Id::of(&address));
        let declaration = known
            .ok_or_else(|| self.instrument.no_such_parameter(&address))?
            .declaration;
        if declaration.smoothing.is_none() {
            return Err(format!("`{address}` cannot change while playing"));
        }
        let word = line.word("the value")?;
        let value = match pitch::parse(&word).filter(|_| declaration.unit == "Hz") {
            Some(key) => pitch::to_hz(key.into()),
            None => number(&word)?,
        };
        declaration.check(value)?;
        Ok((Id::of(&address), value))
    }

    fn exciter(&self, name: &str) -> Parsed<Id> {
        let fired = self
            .instrument
            .exciters
            .iter()
            .filter(|part| part.kind.is_triggered());
        find(
            "pluck or hammer",
            name,
            fired.map(|part| part.name.as_str()),
        )
    }

    fn cell(&self, line: &mut Line) -> Parsed<(Id, u32)> {
        let bodies = self.instrument.bodies.iter().map(|body| body.name.as_str());
        let body = find("body", &line.word("the body")?, bodies)?;
        let cell = line.word("the cell")?;
        Ok((
            body,
            cell.parse()
                .map_err(|_| format!("the cell `{cell}` is not a whole number"))?,
        ))
    }

    fn finish(mut self) -> Score {
        // A note ends no later than the next on its key begins, or it would end that one too.
        self.notes
            .sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let ends = self
            .notes
            .iter()
            .enumerate()
            .map(|(index, &(note, _, end))| {
                let next = self.notes.get(index + 1).filter(|next| next.0 == note);
                (
                    next.map_or(end, |next| end.min(next.1)),
                    Event::NoteOff { note },
                )
            });
        let run = runs_unasked(&self.events).then_some((0.0, Event::Run(true)));
        run.into_iter().chain(ends).chain(self.events).collect()
    }
}

/// Whether a score's changes of tempo are of any use to an instrument.
pub(super) fn follows_tempo(instrument: &Instrument) -> bool {
    instrument.modulators.iter().any(|part| part.beats > 0.0)
}

/// Whether a parameter is the position of a tool.
pub(super) fn is_tool(instrument: &Instrument, parameter: Id) -> bool {
    (instrument.tools.iter()).any(|tool| Id::of(&tool.position_address()) == parameter)
}

/// Whether nothing in a score says when its exciters run.
pub(super) fn runs_unasked(events: &[(f64, Event)]) -> bool {
    !events
        .iter()
        .any(|(_, event)| matches!(event, Event::Run(_) | Event::NoteOn { .. }))
}

fn find<'a>(what: &str, name: &str, known: impl Iterator<Item = &'a str> + Clone) -> Parsed<Id> {
    let found = known.clone().map(Id::of).find(|&id| id == Id::of(name));
    found.ok_or_else(|| unknown(what, name, known))
}

fn control(line: &mut Line) -> Parsed<Event> {
    let word = line.word("the control")?;
    let found = Control::WORDS
        .iter()
        .find(|known| known.0.eq_ignore_ascii_case(&word));
    let &(_, control) = found
        .ok_or_else(|| unknown("control", &word, Control::WORDS.iter().map(|known| known.0)))?;
    let [low, high] = control.limits().map(f64::from);
    Ok(Event::Control {
        control,
        value: line.number("the value", low..=high)? as f32,
        channel: channel(line)?,
    })
}

fn key(word: &str) -> Parsed<u8> {
    let key = pitch::parse(word).or(word.parse().ok().filter(|&key| key < 128));
    key.ok_or_else(|| format!("`{word}` is not a note; write a name from C-1 to G9, such as F#3, or a key from 0 to 127"))
}

fn note(line: &mut Line) -> Parsed<Note> {
    Ok(Note {
        key: key(&line.word("the note")?)?,
        channel: channel(line)?,
    })
}

fn channel(line: &mut Line) -> Parsed<u8> {
    Ok((line.option("channel", 1.0..=256.0)?.unwrap_or(1.0) - 1.0) as u8)
}

fn velocity(line: &mut Line) -> Parsed<f32> {
    Ok(line.option("velocity", 0.0..=1.0)?.unwrap_or(0.8) as f32)
}
