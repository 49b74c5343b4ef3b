//! One preset on the audio thread: its layers, mixed, and then its effects.

use cymatic_lattice::{Event, Id, Note};

use super::rack::{CHUNK, RATE};
use super::unit::Unit;

/// The sound input passes from one preset to the next in 10 ms.
pub(super) const FEED_STEP: f32 = 100.0 / RATE as f32;

pub(super) struct Strip {
    /// The layers, and then the effects.
    pub(super) units: Vec<Unit>,
    /// Its index in the setlist as that was before an edit.
    pub(super) origin: Option<usize>,
    /// Semitones by which its tuning moves each key, or none for a silent key.
    pub(super) retuning: Option<Box<[Option<f64>; 128]>>,
    pub(super) follows_programs: bool,
    /// Whether the sound input takes the place of layers.
    pub(super) is_insert: bool,
    /// The index of the unit that the hands feel.
    pub(super) felt: usize,
    /// The share of the sound input that it gets.
    pub(super) feed: f32,
}

/// Up to [`CHUNK`] frames of work.
pub(super) struct Chunk<'a> {
    /// In stereo, or empty.
    pub(super) input: &'a [f32],
    /// Frames of `channels` samples, which are added to.
    pub(super) output: &'a mut [f32],
    pub(super) channels: usize,
    /// The first channel of the next layer's stem, if there are stems.
    pub(super) stem: Option<usize>,
    /// Whether it ends at a multiple of [`CHUNK`].
    pub(super) is_whole: bool,
    /// At its start and at its end, the share of what the input drives that is the input itself.
    pub(super) bypass: [f32; 2],
}

impl Chunk<'_> {
    fn bypass(&self, wet: &mut [f32], dry: &[f32]) {
        let ([from, to], samples) = (self.bypass, wet.len() as f32);
        for (at, (wet, dry)) in wet
            .iter_mut()
            .zip(dry)
            .enumerate()
            .filter(|_| from + to > 0.0)
        {
            let share = from + (to - from) * at as f32 / samples;
            *wet = *wet * (1.0 - share) + dry * share;
        }
    }

    fn add(&mut self, channel: usize, stereo: &[f32]) {
        let frames = self.output.chunks_exact_mut(self.channels);
        for (frame, pair) in frames.zip(stereo.chunks_exact(2)) {
            frame[channel] += pair[0];
            frame[channel + 1] += pair[1];
        }
    }
}

impl Strip {
    pub(super) fn layers(&mut self) -> impl Iterator<Item = &mut Unit> {
        self.units.iter_mut().filter(|unit| unit.layer.is_some())
    }

    pub(super) fn enter(&mut self, morph: f64) {
        for unit in &mut self.units {
            unit.recall(morph);
            if unit.layer.is_none() {
                unit.tell(Event::Run(true));
            }
        }
    }

    /// What no key holds is stopped. Held notes and tails ring on.
    pub(super) fn leave(&mut self) {
        for unit in &mut self.units {
            unit.tell(Event::Run(false));
            unit.set_files(false);
        }
    }

    pub(super) fn press(&mut self, note: Note, pitch: f64, velocity: f32, program: u8) {
        let moved = |keys: &[Option<f64>; 128]| *keys.get(usize::from(note.key))?;
        if let Some(moved) = self.retuning.as_deref().map_or(Some(0.0), moved) {
            self.layers()
                .for_each(|unit| unit.press(note, pitch + moved, velocity, program));
        }
    }

    /// Adds its sound. While it `is_on`, it has the input, and is felt.
    pub(super) fn render(
        &mut self,
        chunk: &mut Chunk,
        is_on: bool,
        feel: &mut dyn FnMut(Id, usize, &[f32]),
    ) {
        let (is_fed, samples) = (
            is_on || self.feed > 0.0,
            2 * chunk.output.len() / chunk.channels,
        );
        if !is_fed && chunk.stem.is_none() && !self.units.iter().any(Unit::is_awake) {
            return;
        }
        let [mut fed, mut bus, mut own] = [[0.0; 2 * CHUNK]; 3];
        let (fed, bus, own) = (
            &mut fed[..samples],
            &mut bus[..samples],
            &mut own[..samples],
        );
        let input = chunk
            .input
            .chunks_exact(2)
            .chain(std::iter::repeat(&[0.0; 2][..]));
        for (fed, input) in fed.chunks_exact_mut(2).zip(input) {
            self.feed = (self.feed + if is_on { FEED_STEP } else { -FEED_STEP }).clamp(0.0, 1.0);
            fed.copy_from_slice(&[input[0] * self.feed, input[1] * self.feed]);
        }
        if self.is_insert {
            bus.copy_from_slice(fed);
        }
        for (index, unit) in self.units.iter_mut().enumerate() {
            let feel = &mut |mic, offset, signal: &[f32]| {
                if is_on && index == self.felt {
                    feel(mic, offset, signal);
                }
            };
            if unit.layer.is_none() {
                if unit.render(bus, own, chunk.is_whole, feel) {
                    bus.copy_from_slice(own);
                }
                continue;
            }
            let stem = chunk
                .stem
                .as_mut()
                .map(|next| std::mem::replace(next, *next + 2));
            if unit.render(fed, own, chunk.is_whole, feel) {
                if unit.is_effect {
                    chunk.bypass(own, fed);
                }
                bus.iter_mut().zip(&*own).for_each(|(bus, own)| *bus += own);
                stem.into_iter().for_each(|channel| chunk.add(channel, own));
            }
        }
        if self.is_insert {
            chunk.bypass(bus, fed);
        }
        chunk.add(0, bus);
    }
}
