//! One layer or effect, on the audio thread.

use std::f64::consts::{FRAC_PI_4, SQRT_2};
use std::ops::RangeInclusive;

use cymatic_audio::{Processor, Renderer};
use cymatic_instruments::setlist::Layer;
use cymatic_lattice::{Event, Id, Note};

use super::lineup::Member;
use super::rack::{CHUNK, RATE};
use super::settings::Setting;
use crate::Player;
use crate::sounds::{file_forces, file_stop};

/// It runs on for this long after its last event or sound, so that its knobs come to rest.
const FRAMES_AWAKE: usize = RATE as usize / 4;
/// Output below this is no reason to stay awake: -140 dBFS.
const SILENT: f32 = 1e-7;
/// The share of the way to a new gain or pan that it goes in a frame, for a glide of about 10 ms.
const GLIDE: f32 = 100.0 / RATE as f32;

/// An engine, in stereo and at the rack's rate.
pub(super) struct Sounder {
    source: Source,
    /// A chunk of the engine's own channels.
    scratch: Vec<f32>,
    /// The keys that it can play.
    keys: Option<RangeInclusive<u8>>,
    /// See [`file_forces`].
    files: Vec<(Id, f64)>,
    /// Frames until it sleeps, and costs nothing.
    awake: usize,
    /// The share of the time that it expects to take, when it is live and awake.
    load: f64,
    /// What the left and right outputs take of the left and right channels.
    matrix: [f32; 4],
}

enum Source {
    Direct(Box<Player>),
    Resampled(Box<Processor<Player>>),
}

impl Sounder {
    pub(super) fn new(player: Player, member: &Member) -> Self {
        let format = player.format();
        Self {
            keys: player.engine.report().keys.clone(),
            files: file_forces(&member.instrument),
            scratch: vec![0.0; CHUNK * format.outputs],
            source: match format.rate {
                RATE => Source::Direct(player.into()),
                _ => Source::Resampled(
                    Processor::unlimited(player, RATE, format.inputs, format.outputs).into(),
                ),
            },
            awake: 0,
            load: 0.0,
            matrix: [0.0; 4],
        }
    }

    fn player(&mut self) -> &mut Player {
        match &mut self.source {
            Source::Direct(player) => player,
            Source::Resampled(processor) => processor.renderer(),
        }
    }
}

/// A sounder, and what one preset makes of it.
pub(super) struct Unit {
    /// None until it has taken over the one at `origin`, or once that has moved on.
    sounder: Option<Box<Sounder>>,
    /// Its index in the preset as that was before an edit.
    pub(super) origin: Option<usize>,
    /// None for an effect.
    pub(super) layer: Option<Layer>,
    settings: Vec<Setting>,
    takes_input: bool,
    /// Whether it takes input and has no keys, though it may stand among the layers.
    pub(super) is_effect: bool,
    matrix: [f32; 4],
}

impl Unit {
    pub(super) fn new(
        member: &Member,
        sounder: Option<Box<Sounder>>,
        origin: Option<usize>,
    ) -> Self {
        let (gain, pan) =
            (member.layer.as_ref()).map_or((0.0, 0.0), |layer| (layer.gain, layer.pan));
        Self {
            sounder,
            origin,
            layer: member.layer.clone(),
            settings: member.settings.clone(),
            takes_input: member.instrument.takes_input(),
            is_effect: member.instrument.is_effect(),
            matrix: matrix(10_f64.powf(gain / 20.0), pan),
        }
    }

    /// Takes over the sounder of the unit that it was before an edit, and says whether its settings
    /// are as they were.
    pub(super) fn succeed(&mut self, old: &mut Self) -> bool {
        self.sounder = old.sounder.take();
        let routing = |layer: &Layer| (layer.transpose, layer.channels);
        if self.layer.as_ref().map(routing) != old.layer.as_ref().map(routing) {
            // The ends of held notes would no longer find them.
            self.tell(Event::AllNotesOff);
        }
        self.settings == old.settings
    }

    pub(super) fn is_awake(&self) -> bool {
        self.sounder
            .as_ref()
            .is_some_and(|sounder| sounder.awake > 0)
    }

    pub(super) fn is_ringing(&mut self) -> bool {
        self.is_awake()
            && (self.sounder.as_mut()).is_some_and(|sounder| sounder.player().is_ringing())
    }

    pub(super) fn load(&self) -> f64 {
        let sounder = self.sounder.as_ref().filter(|sounder| sounder.awake > 0);
        sounder.map_or(0.0, |sounder| sounder.load)
    }

    /// As [`Engine::keep_time`](cymatic_lattice::Engine::keep_time). One that sleeps is told once it wakes.
    pub(super) fn keep_time(&mut self, others: Option<f64>) {
        if let Some(sounder) = (self.sounder.as_mut()).filter(|it| it.awake > 0 || others.is_none())
        {
            sounder.load = sounder.player().engine.keep_time(others);
        }
    }

    /// Passes on an event that starts no sound.
    pub(super) fn tell(&mut self, event: Event) {
        if let Some(sounder) = &mut self.sounder {
            sounder.player().engine.send(event);
        }
    }

    /// Passes on one that may.
    pub(super) fn play(&mut self, event: Event) {
        self.wake();
        self.tell(event);
        if let (Event::Ramp { seconds, .. }, Some(sounder)) = (event, &mut self.sounder) {
            let frames = (seconds * f64::from(RATE)) as usize;
            sounder.awake = sounder.awake.max(frames.saturating_add(FRAMES_AWAKE));
        }
    }

    fn wake(&mut self) {
        if let Some(sounder) = &mut self.sounder {
            if sounder.awake == 0 {
                sounder.matrix = self.matrix;
            }
            sounder.awake = sounder.awake.max(FRAMES_AWAKE);
        }
    }

    /// Puts every knob where the preset has it.
    pub(super) fn recall(&mut self, morph: f64) {
        self.wake();
        self.set_files(true);
        for index in 0..self.settings.len() {
            let setting = self.settings[index];
            // A tool is set down there, and plays nothing on the way.
            let (parameter, value) = (setting.parameter, setting.at(morph));
            self.tell(Event::Place { parameter, value });
            self.tell(Event::Set { parameter, value });
        }
    }

    /// Moves the knobs that morph, over some seconds or at once.
    pub(super) fn morph(&mut self, morph: f64, seconds: f64) {
        for index in 0..self.settings.len() {
            if self.settings[index].morphs() {
                self.play(self.settings[index].towards(morph, seconds));
            }
        }
    }

    /// Starts or stops its sound files.
    pub(super) fn set_files(&mut self, are_playing: bool) {
        let Some(sounder) = &mut self.sounder else {
            return;
        };
        for index in 0..sounder.files.len() {
            let (parameter, value) = sounder.files[index];
            sounder.player().engine.send(match are_playing {
                true => Event::Set { parameter, value },
                false => file_stop(parameter),
            });
        }
    }

    /// The note as the engine knows it, if this is a layer.
    pub(super) fn transposed(&self, note: Note) -> Option<Note> {
        let key = i32::from(note.key) + self.layer.as_ref()?.transpose;
        let key = u8::try_from(key).ok().filter(|&key| key < 128)?;
        Some(Note { key, ..note })
    }

    pub(super) fn press(&mut self, note: Note, pitch: f64, velocity: f32, program: u8) {
        let layer = self
            .layer
            .as_ref()
            .filter(|layer| layer.takes(note, program));
        let Some((layer, note)) = layer.zip(self.transposed(note)) else {
            return;
        };
        let mut pitch = pitch + f64::from(layer.transpose);
        if let Some(keys) = self
            .sounder
            .as_ref()
            .and_then(|it| it.keys.as_ref())
            .filter(|_| layer.fold)
        {
            let [below, above] = [
                f64::from(*keys.start()) - pitch.round(),
                pitch.round() - f64::from(*keys.end()),
            ];
            pitch += 12.0 * ((below.max(0.0) / 12.0).ceil() - (above.max(0.0) / 12.0).ceil());
        }
        self.play(Event::NoteOn {
            note,
            pitch,
            velocity,
        });
    }

    /// Overwrites a stereo chunk, or returns false and leaves it if there is nothing to hear.
    /// It may fall asleep only if `is_chunk_whole`, so that the size of a block changes no sample.
    pub(super) fn render(
        &mut self,
        input: &[f32],
        output: &mut [f32],
        is_chunk_whole: bool,
        feel: &mut dyn FnMut(Id, usize, &[f32]),
    ) -> bool {
        let input = if self.takes_input { input } else { &[] };
        if input.iter().any(|sample| sample.abs() > SILENT) {
            self.wake();
        }
        let Some(sounder) = self
            .sounder
            .as_deref_mut()
            .filter(|sounder| sounder.awake > 0)
        else {
            return false;
        };
        let channels = sounder.scratch.len() / CHUNK;
        let own = &mut sounder.scratch[..output.len() / 2 * channels];
        match &mut sounder.source {
            Source::Direct(player) => player.process(input, own, feel),
            Source::Resampled(processor) => processor.process(input, own),
        }
        match channels {
            2 => output.copy_from_slice(own),
            _ => fold_to_stereo(own, channels, output),
        }
        let peak = output
            .iter()
            .fold(0.0, |peak, sample| sample.abs().max(peak));
        let pan = |[a, b, c, d]: [f32; 4], [left, right]: [f32; 2]| {
            [a * left + b * right, c * left + d * right]
        };
        let frames = output.as_chunks_mut().0.iter_mut();
        match sounder.matrix == self.matrix {
            true => frames.for_each(|frame| *frame = pan(self.matrix, *frame)),
            false => frames.for_each(|frame| {
                glide(&mut sounder.matrix, self.matrix);
                *frame = pan(sounder.matrix, *frame);
            }),
        }
        if peak > SILENT || sounder.player().is_ringing() {
            sounder.awake = sounder.awake.max(FRAMES_AWAKE + CHUNK);
        }
        if is_chunk_whole {
            sounder.awake = sounder.awake.saturating_sub(CHUNK);
        }
        true
    }
}

/// Odd channels go to the left, and even ones to the right.
fn fold_to_stereo(own: &[f32], channels: usize, output: &mut [f32]) {
    for (own, output) in own.chunks_exact(channels).zip(output.as_chunks_mut().0) {
        *output = [0, 1].map(|side| own[side..].iter().step_by(2).sum());
    }
}

/// Pans the middle of a stereo sound at constant power, and narrows its sides to match.
fn matrix(gain: f64, pan: f64) -> [f32; 4] {
    let (right, left) = ((pan + 1.0) * FRAC_PI_4).sin_cos();
    let (left, right, width) = (left * SQRT_2, right * SQRT_2, 1.0 - pan.abs());
    let shares = [left + width, left - width, right - width, right + width];
    shares.map(|share| {
        if share.abs() < 1e-9 {
            0.0
        } else {
            (gain * share / 2.0) as f32
        }
    })
}

fn glide(matrix: &mut [f32; 4], target: [f32; 4]) {
    for (now, target) in matrix.iter_mut().zip(target) {
        let next = *now + (target - *now) * GLIDE;
        *now = if (target - next).abs() < 1e-4 * (target.abs() + 0.01) {
            target
        } else {
            next
        };
    }
}
