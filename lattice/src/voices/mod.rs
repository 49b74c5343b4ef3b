//! A copy of the instrument for each note.

mod keys;
mod voice;

use std::sync::Arc;

use crate::network::{Bus, Chunk, Controls, Handovers, Knob, Network, Shares, Sounds, Which, pace};
use crate::{Id, KeyboardMode, Note, limits};
pub(crate) use keys::Keys;
use voice::{Playing, Voice};

/// The time constant of a bend, in seconds.
const BEND: f64 = 0.006;
/// Rows of cells a chunk from which voices are worth sharing between threads.
const SHARED_WORK: usize = 8000;

/// How hard a key's velocity plucks or strikes.
pub(crate) fn strength(velocity: f32) -> f64 {
    f64::from(velocity).powf(1.6)
}

/// How hard a key bows or blows. The softest touch still makes the note speak.
pub(crate) fn effort(velocity: f32, pressure: f32) -> f64 {
    0.15 + 0.85 * strength(velocity) + 0.6 * f64::from(pressure)
}

pub(crate) struct Voices {
    pub(crate) keys: Arc<Keys>,
    /// For each key, the gain that makes it as loud as the others.
    gains: [f64; 128],
    /// More than may sound at once, so that a stolen one can fade out.
    voices: Vec<Voice>,
    limit: usize,
    /// For one legato voice, the keys that are down, oldest first, with their pitches.
    held: Vec<(Note, f64)>,
    glide: Knob,
    /// The share of the way that a bend moves in a tick.
    pace: f64,
    seed: u64,
    started: u64,
    shares: Shares,
}

impl Voices {
    pub(crate) fn new(
        keys: Arc<Keys>,
        gains: [f64; 128],
        controls: &Controls,
        sounds: &Sounds,
        buses: &[Id],
        seed: u64,
    ) -> Self {
        let (plans, limit) = (keys.plans(), Self::limit(&keys));
        let voice = |_| Voice {
            network: Network::new(&keys.voice, &plans, controls, sounds, buses, 1),
            playing: None,
        };
        let voices = (0..limit + limit.div_ceil(3).max(2)).map(voice).collect();
        Self {
            gains,
            voices,
            limit,
            held: Vec::with_capacity(128),
            glide: controls.knob("keyboard", "glide"),
            pace: pace(BEND, f64::from(keys.voice.rate)),
            seed,
            started: 0,
            shares: Shares::default(),
            keys,
        }
    }

    /// The most notes that sound at once. Together they stay within the limit on cells.
    pub(crate) fn limit(keys: &Keys) -> usize {
        let cells = keys
            .iter()
            .map(|(_, key)| {
                key.plan
                    .bodies
                    .iter()
                    .map(|body| body.mesh.cells.count())
                    .sum()
            })
            .max()
            .unwrap_or(1);
        if keys.keyboard.mode == KeyboardMode::Mono {
            1
        } else {
            keys.keyboard.voices.min(limits::CELLS / cells).max(1)
        }
    }

    /// Starts a note, unless it is out of range.
    pub(crate) fn press(
        &mut self,
        controls: &Controls,
        note: Note,
        pitch: f64,
        velocity: f32,
    ) -> bool {
        let key = pitch.round() as u8;
        if self.keys.get(key).is_none() || !(-0.5..128.0).contains(&pitch) {
            return false;
        }
        if self.keys.keyboard.mode == KeyboardMode::Mono {
            self.held.retain(|held| held.0 != note);
            if self.held.len() < self.held.capacity() {
                self.held.push((note, pitch));
            }
            if self.held.len() > 1 && self.slur(controls, note, pitch) {
                return true;
            }
        } else {
            self.release(controls, note);
        }
        if self.sounding().count() >= self.limit {
            self.shed();
        }

        let free = |voice: &&mut Voice| {
            voice
                .playing
                .map(|playing| (!voice.network.is_fading(), playing.serial))
        };
        let (Some(voice), Some(planned)) =
            (self.voices.iter_mut().min_by_key(free), self.keys.get(key))
        else {
            return false;
        };
        self.started += 1;
        voice.network.reset(
            &planned.plan,
            self.seed
                .wrapping_add(self.started.wrapping_mul(0x9e37_79b9_7f4a_7c15)),
        );
        voice.network.transpose(planned.transposition(pitch));
        voice.network.gain = self.gains[usize::from(key)];
        voice
            .network
            .fire(&planned.plan, controls, Which::All, strength(velocity));
        voice
            .network
            .sustain(Which::All, effort(velocity, 0.0), true);
        let serial = self.started;
        voice.playing = Some(Playing {
            note,
            key,
            pitch: [pitch; 2],
            bend: [0.0; 2],
            glide: 0.0,
            velocity,
            released: false,
            serial,
            sounded: false,
            work: planned.plan.work(),
        });
        true
    }

    /// Glides the legato voice to a note, if it is still sounding.
    fn slur(&mut self, controls: &Controls, note: Note, pitch: f64) -> bool {
        let ticks = (controls[self.glide] * f64::from(self.keys.voice.rate)
            / crate::network::TICK as f64)
            .max(1.0);
        let Some((_, playing)) = self.sounding().find(|(_, playing)| !playing.released) else {
            return false;
        };
        (playing.note, playing.pitch[1], playing.glide) =
            (note, pitch, (pitch - playing.pitch[0]).abs() / ticks);
        true
    }

    pub(crate) fn release(&mut self, controls: &Controls, note: Note) {
        let was_on_top = self.held.last().is_some_and(|held| held.0 == note);
        self.held.retain(|held| held.0 != note);
        match self.held.last() {
            Some(&(earlier, pitch)) if was_on_top => drop(self.slur(controls, earlier, pitch)),
            _ => self.release_where(|other| other == note),
        }
    }

    pub(crate) fn release_all(&mut self) {
        self.held.clear();
        self.release_where(|_| true);
    }

    fn release_where(&mut self, picks: impl Fn(Note) -> bool) {
        for (network, playing) in self
            .sounding()
            .filter(|(_, playing)| picks(playing.note) && !playing.released)
        {
            playing.released = true;
            network.sustain(Which::All, 0.0, false);
            network.damp();
        }
    }

    pub(crate) fn bend(&mut self, note: Note, semitones: f64) {
        let newest = self
            .sounding()
            .filter(|(_, playing)| playing.note == note)
            .max_by_key(|(_, playing)| playing.serial);
        if let Some((_, playing)) = newest {
            // A note that begins bent does not slide there.
            playing.bend = [
                if playing.sounded {
                    playing.bend[0]
                } else {
                    semitones
                },
                semitones,
            ];
        }
    }

    pub(crate) fn lean(&mut self, note: Note, pressure: f32) {
        for (network, playing) in self
            .sounding()
            .filter(|(_, playing)| playing.note == note && !playing.released)
        {
            network.sustain(Which::All, effort(playing.velocity, pressure), false);
        }
    }

    /// Fades out the voice that would be missed least: the quietest, and a released one before a held one.
    pub(crate) fn shed(&mut self) -> bool {
        let rank = |(network, playing): &(&mut Network, &mut Playing)| {
            let loudness = network.liveliness() * strength(playing.velocity).powi(2) as f32;
            (!playing.released, loudness.to_bits(), playing.serial)
        };
        let Some(serial) = self
            .sounding()
            .min_by_key(rank)
            .map(|(_, playing)| playing.serial)
        else {
            return false;
        };
        self.stop_where(|playing| playing.serial == serial);
        true
    }

    pub(crate) fn silence(&mut self) {
        self.held.clear();
        self.stop_where(|_| true);
    }

    fn stop_where(&mut self, picks: impl Fn(&Playing) -> bool) {
        for voice in self
            .voices
            .iter_mut()
            .filter(|voice| voice.playing.as_ref().is_some_and(&picks))
        {
            voice.network.silence();
            voice.playing.take_if(|_| !voice.network.is_awake());
        }
    }

    /// The voices that count towards the limit.
    fn sounding(&mut self) -> impl Iterator<Item = (&mut Network, &mut Playing)> {
        let voices = self
            .voices
            .iter_mut()
            .filter(|voice| !voice.network.is_fading());
        voices.filter_map(|voice| Some((&mut voice.network, voice.playing.as_mut()?)))
    }

    /// Every voice in use, with its key.
    pub(crate) fn in_use(&self) -> impl Iterator<Item = (u8, &Network)> {
        self.voices
            .iter()
            .filter_map(|voice| Some((voice.playing?.key, &voice.network)))
    }

    pub(crate) fn newest(&self) -> Option<(u8, &Network)> {
        let newest = self
            .voices
            .iter()
            .filter_map(|voice| Some((voice.playing?, voice)))
            .max_by_key(|(playing, _)| playing.serial);
        newest.map(|(playing, voice)| (playing.key, &voice.network))
    }

    /// Steps every voice through a chunk, and adds them to the buses in a fixed order.
    pub(crate) fn render(&mut self, chunk: &Chunk, buses: &mut [Bus]) {
        let used = self
            .voices
            .iter()
            .rposition(|voice| voice.playing.is_some());
        let voices = &mut self.voices[..used.map_or(0, |last| last + 1)];
        let render = |voices: &mut [Voice]| {
            for voice in voices {
                if chunk.phase == 0 {
                    voice.tick(&self.keys, &self.gains, self.pace, chunk.controls);
                }
                voice.render(&self.keys, chunk);
            }
        };
        let mut work = voices
            .iter()
            .filter_map(|voice| Some(voice.playing?.work * voice.network.substeps() * chunk.frames))
            .scan(0, |sum, work| {
                *sum += work;
                Some(*sum)
            });
        if chunk.crew.size() > 1 && work.any(|sum| sum >= SHARED_WORK) {
            chunk.crew.split(voices, &mut self.shares, render);
        } else {
            render(voices);
        }
        for voice in voices.iter().filter(|voice| voice.playing.is_some()) {
            voice.network.drain(buses, chunk.frames);
        }
    }

    /// Carries on the notes from before an edit.
    pub(crate) fn adopt(&mut self, old: &Self, handovers: &Handovers) {
        self.started = old.started;
        if self.keys.keyboard.mode == KeyboardMode::Mono {
            self.held.extend(&old.held);
        }
        let carried = old.voices.iter().filter_map(|was| {
            let playing = was.playing?;
            Some((
                was,
                playing,
                old.keys.get(playing.key)?,
                self.keys.get(playing.key)?,
            ))
        });
        for (voice, (was, playing, old_key, key)) in self.voices.iter_mut().zip(carried) {
            voice.network.reset(&key.plan, 0);
            voice
                .network
                .adopt(&key.plan, (&was.network, &old_key.plan), handovers);
            voice
                .network
                .transpose(key.transposition(playing.pitch[0] + playing.bend[0]));
            (voice.network.gain, voice.playing) = (was.network.gain, Some(playing));
        }
    }
}
