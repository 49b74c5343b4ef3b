//! A whole setlist on the audio thread. It never allocates, frees or locks.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};

use cymatic_audio::{Format, Renderer};
use cymatic_instruments::setlist::controls::MORPH_VALUE;
use cymatic_lattice::{Control, Engine, Event, Id, Note, Score};
use rtrb::{Consumer, Producer, RingBuffer};

use super::choice::Choice;
use super::playhead::Playhead;
use super::strip::{Chunk, FEED_STEP, Strip};
use super::unit::Unit;

/// Frames a second. An instrument with another rate keeps it, and is resampled.
pub(super) const RATE: u32 = 48_000;
/// The most frames that are rendered at once.
pub(super) const CHUNK: usize = 64;
/// Messages that can wait for the audio thread, and events that it can report before they are read.
const MESSAGES: usize = 4096;
const PERFORMED: usize = 16_384;
/// What is left, a frame later, of the step that an edit makes when it takes a sound away.
const STEP_DECAY: f32 = 1.0 - 200.0 / RATE as f32;

pub(super) enum Message {
    Event(Event),
    Score(Score),
    /// The presets after an edit.
    Strips(Vec<Strip>),
}

#[derive(Default)]
pub(super) struct Gauges {
    pub(super) frame: AtomicU64,
    pub(super) preset: AtomicUsize,
    /// The bits of a float.
    pub(super) morph: AtomicU64,
    pub(super) is_ringing: AtomicBool,
    /// The one that other threads set.
    pub(super) is_bypassed: AtomicBool,
    /// How many lists of strips it has taken.
    pub(super) edits: AtomicU64,
}

/// The other threads' ends.
pub(super) struct Ends {
    pub(super) messages: Producer<Message>,
    /// What it has finished with, to be freed. There is room for every message that can wait.
    pub(super) spent: Consumer<Message>,
    pub(super) performed: Consumer<(u64, Event)>,
}

/// The sound of a [`Gig`](super::Gig), in stereo at 48 kHz.
pub struct Rack {
    strips: Vec<Strip>,
    choice: Choice,
    /// Where `morph` stands, and where it does when a preset is chosen.
    morph: [f64; 2],
    bypass: f32,
    format: Format,
    has_stems: bool,
    waits_for_workers: bool,
    is_live: bool,
    frame: u64,
    playhead: Playhead,
    /// Counts the voices that were shed, so that the layers take turns.
    shed: usize,
    last_frame: [f32; 2],
    has_stepped: bool,
    step: [f32; 2],
    messages: Consumer<Message>,
    spent: Producer<Message>,
    performed: Producer<(u64, Event)>,
    gauges: Arc<Gauges>,
}

impl Rack {
    pub(super) fn new(
        [inputs, outputs]: [usize; 2],
        morph: f64,
        waits_for_workers: bool,
        gauges: Arc<Gauges>,
    ) -> (Self, Ends) {
        let (to_rack, messages) = RingBuffer::new(MESSAGES);
        let (spent, freed) = RingBuffer::new(MESSAGES + 2);
        let (performed, watched) = RingBuffer::new(PERFORMED);
        let rack = Self {
            strips: Vec::new(),
            choice: Choice::default(),
            morph: [morph; 2],
            bypass: 0.0,
            format: Format {
                rate: RATE,
                inputs,
                outputs,
                latency: Engine::LATENCY,
            },
            has_stems: false,
            waits_for_workers,
            is_live: false,
            frame: 0,
            playhead: Playhead::default(),
            shed: 0,
            last_frame: [0.0; 2],
            has_stepped: false,
            step: [0.0; 2],
            messages,
            spent,
            performed,
            gauges,
        };
        let ends = Ends {
            messages: to_rack,
            spent: freed,
            performed: watched,
        };
        (rack, ends)
    }

    /// Gives each layer a pair of channels after the mix, for its sound before the effects, as
    /// [`render_with_stems`](cymatic_audio::render_with_stems) takes them. Call it once the gig has
    /// loaded, and edit nothing afterwards. [`Gig::stems`](super::Gig::stems) names them.
    #[must_use]
    pub fn with_stems(mut self) -> Self {
        self.take_messages();
        let layers: usize = self
            .strips
            .iter_mut()
            .map(|strip| strip.layers().count())
            .sum();
        (self.has_stems, self.format.outputs) = (true, 2 + 2 * layers);
        self
    }

    pub(crate) fn process(
        &mut self,
        input: &[f32],
        output: &mut [f32],
        mut feel: impl FnMut(Id, usize, &[f32]),
    ) {
        self.take_messages();
        output.fill(0.0);
        let Format {
            inputs, outputs, ..
        } = self.format;
        let (total, mut done) = (output.len() / outputs, 0);
        while done < total {
            let room = CHUNK - (self.frame % CHUNK as u64) as usize;
            let frames = (total - done).min(room).min(self.play_due());
            if self.is_live {
                self.share_time();
            }
            let input = input.get(done * inputs..).unwrap_or_default();
            let mut chunk = Chunk {
                input: &input[..input.len().min(frames * inputs)],
                output: &mut output[done * outputs..][..frames * outputs],
                channels: outputs,
                stem: self.has_stems.then_some(2),
                is_whole: frames == room,
                bypass: self.move_bypass(frames),
            };
            let feel = &mut |mic, offset, signal: &[f32]| feel(mic, done + offset, signal);
            for (index, strip) in self.strips.iter_mut().enumerate() {
                strip.render(&mut chunk, index == self.choice.preset, feel);
            }
            done += frames;
            self.frame += frames as u64;
        }
        self.smooth_step(output);
        let is_ringing = self.playhead.due().is_some() || self.units().any(Unit::is_ringing);
        let gauges = &self.gauges;
        gauges.is_ringing.store(is_ringing, Relaxed);
        gauges.frame.store(self.frame, Relaxed);
        gauges.preset.store(self.choice.preset, Relaxed);
        gauges.morph.store(self.morph[0].to_bits(), Relaxed);
    }

    /// The engines have one deadline, so each is told what all the others will take of it.
    fn share_time(&mut self) {
        let mut load: f64 = self.units().map(|unit| unit.load()).sum();
        for unit in self.units() {
            load -= unit.load();
            unit.keep_time(Some(load));
            load += unit.load();
        }
    }

    /// Returns where it was, and where it is.
    fn move_bypass(&mut self, frames: usize) -> [f32; 2] {
        let way = if self.gauges.is_bypassed.load(Relaxed) {
            1.0
        } else {
            -1.0
        };
        let next = (self.bypass + way * FEED_STEP * frames as f32).clamp(0.0, 1.0);
        [std::mem::replace(&mut self.bypass, next), next]
    }

    fn units(&mut self) -> impl Iterator<Item = &mut Unit> {
        self.strips.iter_mut().flat_map(|strip| &mut strip.units)
    }

    fn take_messages(&mut self) {
        while let Ok(message) = self.messages.pop() {
            let spent = match message {
                Message::Event(event) => {
                    self.act(event);
                    continue;
                }
                Message::Score(score) => Message::Score(self.start(score)),
                Message::Strips(strips) => Message::Strips(self.take_over(strips)),
            };
            self.spent.push(spent).map_err(std::mem::forget).ok();
        }
    }

    /// Returns the score before it, whose programs and faders it does not inherit.
    fn start(&mut self, score: Score) -> Score {
        let old = std::mem::replace(&mut self.playhead, Playhead::new(score, self.frame));
        if old.has_begun() {
            self.choice.forget_programs();
            for (channel, &(_, control)) in
                (0..16).flat_map(|channel| Control::WORDS.iter().map(move |word| (channel, word)))
            {
                let value = control.rest();
                self.units().for_each(|unit| {
                    unit.tell(Event::Control {
                        channel,
                        control,
                        value,
                    })
                });
            }
        }
        old.score
    }

    /// Acts on the score's events that are due, and returns the frames until the next.
    fn play_due(&mut self) -> usize {
        while let Some(event) = self.playhead.take(self.frame) {
            let was_on = self.choice.preset;
            self.act(event);
            if self.playhead.is_running && self.choice.preset != was_on {
                self.act(Event::Run(true));
            }
        }
        (self.playhead.due()).map_or(CHUNK, |due| (due - self.frame).min(CHUNK as u64) as usize)
    }

    /// Moves every engine that an edit has left alone into the new strips, and returns the old.
    fn take_over(&mut self, strips: Vec<Strip>) -> Vec<Strip> {
        let mut old = std::mem::replace(&mut self.strips, strips);
        let was_on = self.choice.preset;
        let kept = (self.strips.iter()).position(|strip| strip.origin == Some(was_on));
        self.choice.preset = kept.unwrap_or(was_on.min(self.strips.len().saturating_sub(1)));
        for (index, strip) in self.strips.iter_mut().enumerate() {
            let mut before = strip.origin.map(|origin| &mut old[origin]);
            strip.feed = before.as_ref().map_or(0.0, |before| before.feed);
            for unit in &mut strip.units {
                let former = before.as_mut().zip(unit.origin);
                let is_unchanged =
                    former.is_some_and(|(before, origin)| unit.succeed(&mut before.units[origin]));
                if kept == Some(index) && !is_unchanged {
                    unit.recall(self.morph[0]);
                }
            }
        }
        if let Some(strip) = self
            .strips
            .get_mut(self.choice.preset)
            .filter(|_| kept.is_none())
        {
            self.morph[0] = self.morph[1];
            strip.enter(self.morph[0]);
            strip.feed = f32::from(self.frame == 0);
        }
        let is_awake =
            |unit: &Unit| unit.is_awake() && unit.layer.is_none() && unit.origin.is_none();
        self.has_stepped = self.frame > 0
            && (old
                .iter()
                .flat_map(|strip| &strip.units)
                .any(Unit::is_awake)
                || self.units().any(|unit| is_awake(unit)));
        self.gauges.preset.store(self.choice.preset, Relaxed);
        self.gauges.edits.fetch_add(1, Release);
        old
    }

    /// Spreads out the step in the sound when an edit has taken an engine away or put an effect in.
    fn smooth_step(&mut self, output: &mut [f32]) {
        for frame in output.chunks_exact_mut(self.format.outputs) {
            if std::mem::take(&mut self.has_stepped) {
                self.step = [0, 1].map(|side| self.last_frame[side] - frame[side]);
            }
            for ((sample, step), last) in frame
                .iter_mut()
                .zip(&mut self.step)
                .zip(&mut self.last_frame)
            {
                *sample += *step;
                *step = if step.abs() > 1e-7 {
                    *step * STEP_DECAY
                } else {
                    0.0
                };
                *last = *sample;
            }
        }
    }

    fn act(&mut self, event: Event) {
        let (was_on, presets) = (self.choice.preset, self.strips.len());
        let Some(strip) = self.strips.get_mut(was_on) else {
            return;
        };
        let chosen = self.choice.follow(event, strip.follows_programs, presets);
        self.performed
            .push((self.frame, chosen.unwrap_or(event)))
            .ok();
        match event {
            _ if self.choice.preset != was_on => {
                strip.leave();
                self.morph[0] = self.morph[1];
                self.strips[self.choice.preset].enter(self.morph[0]);
            }
            _ if chosen.is_some() => {}
            Event::NoteOn {
                note,
                pitch,
                velocity,
            } => strip.press(note, pitch, velocity, self.choice.program(note.channel)),
            Event::NoteOff { note } => self.follow_note(note, |note| Event::NoteOff { note }),
            Event::Bend { note, semitones } => {
                self.follow_note(note, |note| Event::Bend { note, semitones })
            }
            Event::Pressure { note, amount } => {
                self.follow_note(note, |note| Event::Pressure { note, amount })
            }
            Event::Control { channel, .. } => {
                let is_heard = |unit: &&mut Unit| {
                    unit.layer
                        .as_ref()
                        .is_some_and(|layer| layer.hears(channel))
                };
                self.units()
                    .filter(is_heard)
                    .for_each(|unit| unit.tell(event));
            }
            Event::AllNotesOff => self.units().for_each(|unit| unit.tell(event)),
            Event::Silence => self.units().for_each(|unit| {
                unit.tell(event);
                unit.set_files(false);
            }),
            Event::Shed => self.shed(),
            Event::Set { parameter, value } if parameter == Id::of(MORPH_VALUE) => {
                self.aim_morph(value, 0.0)
            }
            Event::Ramp {
                parameter,
                value,
                seconds,
            } if parameter == Id::of(MORPH_VALUE) => self.aim_morph(value, seconds),
            Event::Set { .. } | Event::Ramp { .. } => {
                strip.units.iter_mut().for_each(|unit| unit.play(event))
            }
            _ => strip.layers().for_each(|unit| unit.play(event)),
        }
    }

    /// A held note may be in any preset. An engine ignores one that it does not have.
    fn follow_note(&mut self, note: Note, event: impl Fn(Note) -> Event) {
        for unit in self.units() {
            let is_heard = unit
                .layer
                .as_ref()
                .is_some_and(|layer| layer.hears(note.channel));
            if let Some(note) = unit.transposed(note).filter(|_| is_heard) {
                unit.tell(event(note));
            }
        }
    }

    fn aim_morph(&mut self, morph: f64, seconds: f64) {
        if !morph.is_nan() {
            self.morph[0] = morph.clamp(0.0, 1.0);
            let units = &mut self.strips[self.choice.preset].units;
            units
                .iter_mut()
                .for_each(|unit| unit.morph(self.morph[0], seconds));
        }
    }

    fn shed(&mut self) {
        let is_playing = |unit: &mut Unit| unit.layer.is_some() && unit.is_ringing();
        let playing = self.units().map(is_playing).filter(|&is| is).count();
        self.shed += 1;
        let turn = self.shed % playing.max(1);
        if let Some(unit) = self
            .units()
            .filter_map(|unit| is_playing(unit).then_some(unit))
            .nth(turn)
        {
            unit.tell(Event::Shed);
        }
    }
}

impl Renderer for Rack {
    fn format(&self) -> Format {
        self.format
    }

    fn render(&mut self, input: &[f32], output: &mut [f32]) {
        self.process(input, output, |_, _, _| {});
    }

    fn is_ringing(&self) -> bool {
        self.gauges.is_ringing.load(Relaxed)
    }

    fn waits_for_workers(&self) -> bool {
        self.waits_for_workers
    }

    fn keep_time(&mut self, is_live: bool) {
        if std::mem::replace(&mut self.is_live, is_live) && !is_live {
            self.units().for_each(|unit| unit.keep_time(None));
        }
    }

    fn lighten(&mut self) {
        self.act(Event::Shed);
    }
}
