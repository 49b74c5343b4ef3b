//! Standard MIDI Files of all three types.

use std::collections::HashMap;

use cymatic_lattice::midi::{ChannelSet, Interpreter, Tuning};
use cymatic_lattice::{Declaration, Event, Id, Instrument, Mapping, Reads, Score};
use midly::live::LiveEvent;
use midly::{Format, MetaMessage, MidiMessage, Timing, TrackEventKind};

use super::line::Parsed;
use super::smf::{self, Timed, Tracks};
use super::{MOST_EVENTS, ScoreFile, check_time, too_many_events};

pub(super) fn parse(
    bytes: &[u8],
    instrument: &Instrument,
    tuning: &Tuning,
    chosen: ChannelSet,
) -> Parsed<ScoreFile> {
    let Tracks {
        header,
        mut tracks,
        warnings,
    } = smf::read(bytes)?;
    // The tracks of type 2 are pieces that follow each other; the others' play together.
    if header.format != Format::Sequential {
        tracks = vec![tracks.concat()];
        tracks[0].sort_by_key(|(tick, _)| *tick);
    }
    let mut player = Player::new(instrument, tuning, chosen);
    tracks
        .iter()
        .try_for_each(|piece| player.play(piece, header.timing))?;
    Ok(ScoreFile {
        score: Score::from_iter(player.events),
        warnings,
        channels: player.used,
        has_parts: !player.has_zones,
    })
}

struct Player<'a> {
    interpreter: Interpreter,
    /// The channels that play, and those that have notes.
    chosen: ChannelSet,
    used: ChannelSet,
    has_zones: bool,
    follows_tempo: bool,
    /// The instrument's mappings from `midi.cc…`, with each controller's number.
    controls: Vec<(u8, &'a Mapping, &'static Declaration)>,
    /// A SysEx message that may come in several packets.
    sysex: Vec<u8>,
    seconds: f64,
    events: Vec<(f64, Event)>,
}

impl<'a> Player<'a> {
    fn new(instrument: &'a Instrument, tuning: &Tuning, chosen: ChannelSet) -> Self {
        let control = |mapping: &'a Mapping| {
            let number = mapping
                .from
                .to_lowercase()
                .strip_prefix("midi.cc")?
                .parse()
                .ok()?;
            let declaration = instrument.parameter(&mapping.to)?.declaration;
            (mapping.reads == Reads::Position).then_some((number, mapping, declaration))
        };
        Self {
            interpreter: Interpreter::new(tuning.clone()),
            chosen,
            used: ChannelSet::NONE,
            has_zones: false,
            follows_tempo: super::text::follows_tempo(instrument),
            controls: instrument.mappings.iter().filter_map(control).collect(),
            sysex: Vec::new(),
            seconds: 0.0,
            events: Vec::new(),
        }
    }

    fn play(&mut self, piece: &[Timed], timing: Timing) -> Parsed<()> {
        let tick_at = |microseconds_a_beat: u32| match timing {
            Timing::Metrical(ticks) => {
                f64::from(microseconds_a_beat) / 1e6 / f64::from(ticks.as_int())
            }
            Timing::Timecode(frames, ticks) => {
                1.0 / (f64::from(frames.as_f32()) * f64::from(ticks))
            }
        };
        let (mut tick_seconds, mut last) = (tick_at(500_000), 0);
        if !tick_seconds.is_finite() {
            return Err("its MIDI header gives 0 ticks to a beat".into());
        }
        let mut unpaired = unpaired(piece);
        for &(tick, kind) in piece {
            self.seconds = check_time(self.seconds + (tick - last) as f64 * tick_seconds)?;
            last = tick;
            if let Some(([channel, _], true)) = smf::press(&(tick, kind)) {
                self.used = self.used.with(channel);
                self.has_zones |= self.interpreter.has_zones();
            }
            match kind {
                TrackEventKind::Meta(MetaMessage::Tempo(tempo)) => {
                    tick_seconds = tick_at(tempo.as_int());
                    if self.follows_tempo {
                        let tempo = 6e7 / f64::from(tempo.as_int());
                        self.events.push((self.seconds, Event::Tempo(tempo)));
                    }
                }
                TrackEventKind::Meta(_) => {}
                TrackEventKind::Midi { channel, .. } if !self.chosen.contains(channel.into()) => {}
                TrackEventKind::Escape(data) if !self.chosen.admits(data) => {}
                TrackEventKind::Midi { channel, message } => {
                    if let MidiMessage::Controller { controller, value } = message
                        && self.control(controller.as_int(), value.as_int())
                    {
                        continue;
                    }
                    let mut bytes = Vec::new();
                    LiveEvent::Midi { channel, message }.write(&mut bytes)?;
                    let press = smf::press(&(tick, kind));
                    let copies = match press
                        .and_then(|(key, is_down)| Some((unpaired.get_mut(&key)?, is_down)))
                    {
                        Some((down, false)) => std::mem::take(down),
                        Some((down, true)) => {
                            *down += 1;
                            1
                        }
                        None => 1,
                    };
                    (0..copies).for_each(|_| self.receive(&bytes));
                }
                TrackEventKind::SysEx(data) => self.sysex = [&[0xf0], data].concat(),
                TrackEventKind::Escape(data) if self.sysex.is_empty() => self.receive(data),
                TrackEventKind::Escape(data) => self.sysex.extend(data),
            }
            if self.sysex.ends_with(&[0xf7]) {
                let sysex = std::mem::take(&mut self.sysex);
                self.receive(&sysex);
            }
            if self.events.len() > MOST_EVENTS {
                return Err(too_many_events());
            }
        }
        // This also makes the score as long as the file, when that ends in silence.
        self.interpreter.reset(|_| {});
        self.events.push((self.seconds, Event::AllNotesOff));
        Ok(())
    }

    /// Moves what the instrument maps a controller to. Returns whether that takes the place of
    /// the channel's volume, pan or expression.
    fn control(&mut self, number: u8, value: u8) -> bool {
        for (_, mapping, declaration) in self.controls.iter().filter(|control| control.0 == number)
        {
            let share = f64::from(if mapping.invert { 127 - value } else { value }) / 127.0;
            let (parameter, value) = (Id::of(&mapping.to), mapping.value(share, declaration));
            self.events
                .push((self.seconds, Event::Set { parameter, value }));
        }
        [7, 10, 11].contains(&number) && self.controls.iter().any(|control| control.0 == number)
    }

    fn receive(&mut self, message: &[u8]) {
        self.interpreter
            .receive(message, |event| self.events.push((self.seconds, event)));
    }
}

/// The channels and keys that go down more often than they come up, each with a count of 0. One
/// release must end all their notes, or those would hang to the end.
fn unpaired(piece: &[Timed]) -> HashMap<[u8; 2], usize> {
    let mut down = HashMap::<_, usize>::new();
    for (key, is_down) in piece.iter().filter_map(smf::press) {
        let count = down.entry(key).or_default();
        *count = count.saturating_add_signed(if is_down { 1 } else { -1 });
    }
    down.retain(|_, count| std::mem::take(count) > 0);
    down
}
