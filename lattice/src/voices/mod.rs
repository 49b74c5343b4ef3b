//! A copy of the instrument for each note.

mod cut;
mod ear;
mod keys;
mod ration;
mod regulation;
mod touch;
mod voice;

pub(crate) use keys::{Keys, Zone};
pub(crate) use ration::{Allowance, Rationed};
pub(crate) use regulation::{Adjustment, LOUD, Regulation, SOFT};
pub(crate) use touch::{effort, strength};
use voice::Playing;
pub(crate) use voice::{Context, Press, Voice};

use crate::crew::Shares;
use crate::network::{Buses, Chunk, Cost, Handovers, Makings, Network};
use crate::{Control, KeyboardMode, Note, limits};

/// Rows of cells a chunk from which voices are worth sharing between threads.
const SHARED_WORK: usize = 8000;
/// With phrasing, a slur of this many semitones starts another string, as a violinist's would; and so
/// does one that ends this far from the note on which its string began.
const WIDEST_SLUR: f64 = 12.5;
const WIDEST_PHRASE: f64 = 24.5;

pub(crate) struct Voices {
    /// More than may sound at once, so that a stolen one can fade out.
    voices: Vec<Voice>,
    limit: usize,
    /// For one legato voice, the keys that are down, oldest first.
    held: Vec<Press>,
    seed: u64,
    started: u64,
    shares: Shares,
    /// For each voice in use, while they are being rationed: its cost and the substeps that it wants.
    demands: Vec<Option<(Cost, usize)>>,
    /// As in the last [`Allowance`].
    one_key: usize,
}

impl Voices {
    pub(crate) fn new(keys: &Keys, makings: Makings, seed: u64) -> Self {
        let limit = Self::limit(keys);
        let voices = (0..limit + limit.div_ceil(3).max(2)).map(|_| Voice::new(keys, makings));
        Self {
            demands: vec![None; voices.len()],
            voices: voices.collect(),
            one_key: usize::MAX,
            limit,
            held: Vec::with_capacity(128),
            seed,
            started: 0,
            shares: Shares::default(),
        }
    }

    /// The most notes that sound at once. Together they stay within the limit on cells.
    pub(crate) fn limit(keys: &Keys) -> usize {
        let cells =
            |plan: &crate::plan::Plan| plan.bodies.iter().map(|body| body.mesh.cells.count()).sum();
        let cells = keys.plans().into_iter().map(cells).max().unwrap_or(1);
        if keys.keyboard.mode == KeyboardMode::Mono {
            1
        } else {
            keys.keyboard.voices.min(limits::CELLS / cells).max(1)
        }
    }

    /// Plays a note, unless it is out of range.
    pub(crate) fn press(&mut self, context: Context, press: Press) -> bool {
        let Some(zone) = zone_of(context, press) else {
            return false;
        };
        if context.keys.keyboard.mode == KeyboardMode::Mono {
            self.held.retain(|held| held.note != press.note);
            if self.held.len() < self.held.capacity() {
                self.held.push(press);
            }
            if self.held.len() > 1 && self.slur(context, press) {
                return true;
            }
        } else if self.strike_again(context, zone, press) {
            return true;
        } else {
            self.release_where(|note| note == press.note);
        }
        self.start(context, zone, press);
        true
    }

    /// Counts a note, and returns its number and its seed.
    fn count(&mut self) -> (u64, u64) {
        self.started += 1;
        (
            self.started,
            self.seed
                .wrapping_add(self.started.wrapping_mul(0x9e37_79b9_7f4a_7c15)),
        )
    }

    fn start(&mut self, context: Context, zone: Zone, press: Press) {
        if self.sounding().count() >= self.limit {
            self.shed();
        }
        let (serial, seed) = self.count();
        let free = |voice: &&mut Voice| {
            voice
                .playing
                .map(|it| (!voice.network.is_fading(), it.serial))
        };
        if let Some(voice) = self.voices.iter_mut().min_by_key(free) {
            voice.start(context, zone, press, serial, seed);
        }
    }

    /// Strikes the note's own string again, if a key or the pedal has kept its damper off.
    fn strike_again(&mut self, context: Context, zone: Zone, press: Press) -> bool {
        let is_pedalled = context.consoles[press.note.channel][Control::Pedal] >= 1.0;
        let rings = |voice: &Voice| {
            let is_it = |it: Playing| {
                (it.note, it.zone.key) == (press.note, zone.key) && (!it.released || is_pedalled)
            };
            voice.playing.is_some_and(is_it)
                && !voice.network.is_fading()
                && !voice.network.can_sustain()
        };
        let ringing = (0..self.voices.len()).filter(|&index| rings(&self.voices[index]));
        let Some(index) =
            ringing.max_by_key(|&index| self.voices[index].playing.map(|it| it.serial))
        else {
            return false;
        };
        let (serial, seed) = self.count();
        self.voices[index].strike_again(context, press, serial, seed);
        true
    }

    /// Glides the legato voice to a note, if it is still sounding and can reach it.
    fn slur(&mut self, context: Context, press: Press) -> bool {
        let is_near = |it: &Playing| {
            !context.keys.keyboard.phrasing
                || ((press.pitch - it.pitch[1]).abs() < WIDEST_SLUR
                    && (press.pitch - f64::from(it.zone.key)).abs() < WIDEST_PHRASE)
        };
        let found = self
            .sounding()
            .find(|(_, playing)| !playing.released && is_near(playing));
        found.map(|(voice, _)| voice.slur(context, press)).is_some()
    }

    pub(crate) fn release(&mut self, context: Context, note: Note) {
        let was_on_top = self.held.last().is_some_and(|held| held.note == note);
        self.held.retain(|held| held.note != note);
        let Some(&earlier) = self.held.last().filter(|_| was_on_top) else {
            return self.release_where(|other| other == note);
        };
        let is_held = self.sounding().any(|(_, playing)| !playing.released);
        if let Some(zone) =
            zone_of(context, earlier).filter(|_| is_held && !self.slur(context, earlier))
        {
            self.start(context, zone, earlier);
        }
    }

    pub(crate) fn release_all(&mut self) {
        self.held.clear();
        self.release_where(|_| true);
    }

    fn release_where(&mut self, picks: impl Fn(Note) -> bool) {
        let held = self
            .sounding()
            .filter(|(_, playing)| picks(playing.note) && !playing.released);
        held.for_each(|(voice, _)| voice.release());
    }

    pub(crate) fn bend(&mut self, note: Note, semitones: f64) {
        let its = self.sounding().filter(|(_, playing)| playing.note == note);
        if let Some((voice, _)) = its.max_by_key(|(_, playing)| playing.serial) {
            voice.bend(semitones);
        }
    }

    pub(crate) fn lean(&mut self, context: Context, note: Note, pressure: f32) {
        let its = self
            .sounding()
            .filter(|(_, playing)| playing.note == note && !playing.released);
        its.for_each(|(voice, _)| voice.press_on(context, pressure));
    }

    /// The voice that would be missed least: the quietest, and a released one before a held one.
    fn least_missed(&self) -> Option<usize> {
        let rank = |index: usize| {
            let Voice {
                network, playing, ..
            } = &self.voices[index];
            let playing = playing.as_ref().filter(|_| !network.is_fading())?;
            let loudness =
                network.liveliness() * strength(playing.velocity.into(), 1.0).powi(2) as f32;
            Some((!playing.released, loudness.to_bits(), playing.serial, index))
        };
        (0..self.voices.len())
            .filter_map(rank)
            .min()
            .map(|rank| rank.3)
    }

    /// Fades that voice out.
    pub(crate) fn shed(&mut self) -> bool {
        self.least_missed()
            .map(|index| stop(&mut self.voices[index]))
            .is_some()
    }

    pub(crate) fn work(&self, keys: &Keys) -> usize {
        work(&self.voices, keys)
    }

    pub(crate) fn silence(&mut self) {
        self.held.clear();
        self.voices
            .iter_mut()
            .filter(|voice| voice.playing.is_some())
            .for_each(stop);
    }

    /// The voices that count towards the limit.
    fn sounding(&mut self) -> impl Iterator<Item = (&mut Voice, Playing)> {
        let voices = self
            .voices
            .iter_mut()
            .filter(|voice| !voice.network.is_fading());
        voices.filter_map(|voice| voice.playing.map(|playing| (voice, playing)))
    }

    /// Every voice in use, with its zone.
    pub(crate) fn in_use(&self) -> impl Iterator<Item = (Zone, &Network)> {
        let voices = self.voices.iter();
        voices.filter_map(|voice| Some((voice.playing.as_ref()?.zone, &voice.network)))
    }

    pub(crate) fn newest(&self) -> Option<(Zone, &Network)> {
        let in_use = self
            .voices
            .iter()
            .filter_map(|voice| Some((voice.playing.as_ref()?, voice)));
        let newest = in_use.max_by_key(|(playing, _)| playing.serial);
        newest.map(|(playing, voice)| (playing.zone, &voice.network))
    }

    /// Steps every voice through a chunk, and adds them to the buses in a fixed order.
    pub(crate) fn render(&mut self, context: Context, chunk: &Chunk, buses: &mut Buses) {
        let used = self
            .voices
            .iter()
            .rposition(|voice| voice.playing.is_some());
        let voices = &mut self.voices[..used.map_or(0, |last| last + 1)];
        let render = |voices: &mut [Voice]| Voice::render(voices, context, chunk);
        if chunk.crew.size() > 1 && work(voices, context.keys) * chunk.frames >= SHARED_WORK {
            chunk.crew.split(voices, &mut self.shares, render);
        } else {
            render(voices);
        }
        for voice in voices.iter().filter(|voice| voice.playing.is_some()) {
            voice.network.drain(buses, chunk.phase, chunk.frames);
        }
    }

    /// Carries on the notes from before an edit.
    pub(crate) fn adopt(
        &mut self,
        context: Context,
        (old, old_keys): (&Self, &Keys),
        handovers: &Handovers,
    ) {
        self.started = old.started;
        if context.keys.keyboard.mode == KeyboardMode::Mono {
            self.held.extend(&old.held);
        }
        let still_sounds = |was: &&Voice| {
            was.playing
                .is_some_and(|it| context.keys.get(it.zone).is_some())
        };
        for (voice, was) in self
            .voices
            .iter_mut()
            .zip(old.voices.iter().filter(still_sounds))
        {
            voice.adopt(context, (was, old_keys), handovers);
        }
    }
}

/// What a frame of some voices costs now, in rows of a sheet.
fn work(voices: &[Voice], keys: &Keys) -> usize {
    let work = |voice: &Voice| {
        Some(
            voice
                .network
                .work(&keys.get(voice.playing.as_ref()?.zone)?.plan),
        )
    };
    voices.iter().filter_map(work).sum()
}

fn zone_of(context: Context, press: Press) -> Option<Zone> {
    let zone = context.keys.zone(press.pitch.round() as u8, press.velocity);
    zone.filter(|_| (-0.5..128.0).contains(&press.pitch))
}

fn stop(voice: &mut Voice) {
    voice.network.silence();
    voice.playing.take_if(|_| !voice.network.is_awake());
}
