//! The block function: impacts and contacts, then resonators, then the mix.

use super::limiter::CEILING;
use super::parts::{Parts, ResonatorSlot};
use super::{BodyId, Retired, Scene};
use crate::Impact;
use crate::block::{Aligned, BLOCK, Block, SILENCE, add};

impl Scene {
    /// Fills `stereo` with the limited mix, left and right in turn. Any length gives the same samples.
    pub fn render(&mut self, stereo: &mut [f32]) {
        self.pull(stereo, |_, _, _| {});
    }

    /// Renders the mix, and also passes each sounding body's own limited output to `listen`, before
    /// any pan or distance. It comes in pieces, each with the frame of this call at which it starts.
    /// A body that is not passed is silent.
    pub fn render_bodies(
        &mut self,
        stereo: &mut [f32],
        mut listen: impl FnMut(BodyId, usize, &[f32]),
    ) {
        self.pull(stereo, |scene, start, frames| {
            for (id, body) in scene.parts.bodies.iter() {
                if let Some(sound) = body.sound() {
                    listen(id, start, &sound[scene.played..][..frames]);
                }
            }
        });
    }

    fn pull(&mut self, stereo: &mut [f32], mut piece: impl FnMut(&Self, usize, usize)) {
        let (frames, odd) = stereo.as_chunks_mut::<2>();
        odd.fill(0.0);
        let mut done = 0;
        while done < frames.len() {
            let count = (frames.len() - done).min(BLOCK - self.played);
            for (i, frame) in frames[done..][..count].iter_mut().enumerate() {
                *frame = [self.mix[0][self.played + i], self.mix[1][self.played + i]];
            }
            piece(self, done, count);
            done += count;
            self.played += count;
            if self.played == BLOCK {
                self.played = 0;
                // SAFETY: the block only does arithmetic on samples. Flushing to zero changes values
                // under 1e-38, on which no index, length or other invariant depends.
                unsafe { no_denormals::no_denormals(|| self.compute_block()) };
            }
        }
    }

    fn compute_block(&mut self) {
        self.retire_unused();
        self.parts
            .bodies
            .iter_mut()
            .for_each(|(_, body)| body.start_block());
        self.sound_impacts();
        self.sound_contacts();
        self.awake.clear();
        for (id, slot) in self.parts.resonators.iter_mut() {
            slot.resonator.tune(self.smoothing);
            if slot.resonator.is_awake() {
                self.awake.push(id);
            }
        }
        self.keep_to_budget();
        self.sound_resonators();

        *self.mix = [SILENCE; 2];
        for (_, body) in self.parts.bodies.iter_mut() {
            body.finish_block(&mut self.mix, self.smoothing, self.parts.rate);
        }
        self.limiter
            .process(&mut *self.mix, CEILING, self.parts.rate);
    }

    fn sound_impacts(&mut self) {
        let (parts, rate) = (&mut self.parts, self.settings.rate as f32);
        self.impacts.retain_mut(|(pair, voice)| {
            let meeting = parts.meeting(*pair);
            for side in 0..2 {
                if let Some(force) = voice.force(side, parts.surfaces_of(&meeting)[side], rate) {
                    let Impact { gains, at, .. } = &voice.impact;
                    parts.route(&meeting, side, &force, gains[side], at);
                }
                if let Some(sound) = voice.sample(side, parts.surfaces_of(&meeting)[side], rate) {
                    add(parts.bodies[pair[side]].output(), &sound, meeting.level);
                }
            }
            let goes_on = voice.advance();
            if !goes_on {
                pair.iter().for_each(|&id| parts.bodies.stop_using(id));
            }
            goes_on
        });
    }

    fn sound_contacts(&mut self) {
        let (parts, rate) = (&mut self.parts, self.settings.rate as f32);
        let mut force = Aligned(SILENCE);
        self.contacts.retain(|_, (pair, voice)| {
            voice.released |= pair.iter().any(|&id| parts.bodies.held(id).is_none());
            let enabled = pair.iter().all(|&id| parts.bodies[id].enabled);
            voice.dropped |= !enabled;
            let meeting = parts.meeting(*pair);
            if enabled && !voice.released {
                parts.damp(&meeting);
            }
            for side in 0..2 {
                let (surfaces, pitch) = (parts.surfaces_of(&meeting), meeting.pitches[side]);
                if voice.process(side, surfaces, pitch, self.smoothing, rate, &mut force) {
                    let gains = voice.gains(side, surfaces[side]);
                    parts.route(&meeting, side, &force, Some(gains), &voice.target.at);
                }
            }
            voice.dropped &= enabled;
            let over = voice.released && voice.is_silent();
            if over {
                pair.iter().for_each(|&id| parts.bodies.stop_using(id));
            }
            !over
        });
    }

    fn sound_resonators(&mut self) {
        let Parts {
            resonators, bodies, ..
        } = &mut self.parts;
        let mut sound = Aligned(SILENCE);
        let mut hear = |slot: &ResonatorSlot, sound: &Block| {
            if let Some(body) = slot.speaker.and_then(|body| bodies.get_mut(body).ok()) {
                slot.resonator.add_scaled(body.output(), sound);
            }
        };
        for &id in &self.awake {
            let slot = &mut resonators[id];
            if slot.resonator.ring(&mut sound, slot.dropped) {
                hear(slot, &sound);
                for (_, to, link) in self.links.iter().filter(|(from, ..)| *from == id) {
                    resonators[*to].resonator.receive(link, &sound);
                }
            }
        }
        // Links may have woken others.
        for (_, slot) in resonators.iter_mut() {
            if slot.resonator.ring_linked(&mut sound, slot.dropped) {
                hear(slot, &sound);
            }
        }
    }

    /// Empties the slots of whatever has been let go, is used by nothing, and has finished sounding.
    pub(super) fn retire_unused(&mut self) {
        let parts = &mut self.parts;
        while let Some((_, slot)) = parts.bodies.take_unused(|body| body.sound().is_none()) {
            parts.detach(slot.body);
        }
        // With nobody collecting, the oldest is freed here, so that the pools never clog.
        let mut retire = |retired| {
            if self.retired.len() == self.retired.capacity() {
                self.retired.pop_front();
            }
            self.retired.push_back(retired);
        };
        while let Some((id, slot)) = parts
            .resonators
            .take_unused(|slot| !slot.resonator.is_awake())
        {
            self.links.retain(|&(from, to, _)| from != id && to != id);
            retire(Retired {
                _resonator: Some(slot.resonator),
                _surface: None,
            });
        }
        while let Some((_, surface)) = parts.surfaces.take_unused(|_| true) {
            retire(Retired {
                _resonator: None,
                _surface: Some(surface),
            });
        }
    }
}
