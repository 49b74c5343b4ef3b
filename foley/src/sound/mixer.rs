//! Sounds the cues, a tick at a time. Nothing here allocates or frees after `new`.

use cymatic_contact::{
    self as contact, BodyId, Resonator, ResonatorId, Settings, Surface, Tracker,
};

use super::{Cue, Route, Touch, VOICES};
use crate::clock::{RATE, TICK_FRAMES, TICK_SECONDS};

/// Touches in one step; any more are not heard.
const TOUCHES: usize = 8192;
/// How much of a held object's own sound goes to the hand.
const VIBRATION: f32 = 4.0;

pub(super) type Tick = [f32; TICK_FRAMES];

#[derive(Clone, Default)]
struct Voice {
    body: Option<BodyId>,
    /// Its route at the start of this tick, if that is changing, and at the end.
    was: Option<Route>,
    route: Route,
    stem: Option<usize>,
}

pub(super) struct Mixer {
    pub(super) scene: contact::Scene,
    tracker: Tracker,
    voices: Vec<Voice>,
    /// The slot of each body that may sound, in order of body.
    slots: Vec<(BodyId, usize)>,
    touches: Vec<contact::Touch>,
    /// The slots whose routes change in this tick.
    moving: Vec<usize>,
    /// The slot of what is held, its gain, and its push.
    held: Option<(usize, f32, f32)>,
}

impl Mixer {
    pub(super) fn new(seed: u32) -> Self {
        let mut settings = Settings::default();
        (settings.rate, settings.seed, settings.contacts) = (RATE, seed.into(), TOUCHES);
        (settings.bodies, settings.surfaces, settings.resonators) =
            (VOICES, 2 * VOICES, 2 * VOICES);
        Self {
            scene: contact::Scene::new(settings).expect("these settings are in range"),
            tracker: Tracker::new(TOUCHES),
            voices: vec![Voice::default(); VOICES],
            slots: Vec::with_capacity(VOICES),
            touches: Vec::with_capacity(TOUCHES),
            moving: Vec::with_capacity(VOICES),
            held: None,
        }
    }

    pub(super) fn follow(&mut self, cue: &mut Cue) {
        match cue {
            Cue::Restart(fresh) => std::mem::swap(self, fresh),
            Cue::Voice { slot, mass, parts } => {
                if let Some((surface, resonator)) = parts.take() {
                    // The pools have room for every voice twice over.
                    let _ = self.voice(*slot, *mass, surface, resonator);
                }
            }
            Cue::Remove { slot } => {
                if let Some(body) = self.voices[*slot].body.take() {
                    self.scene.remove_body(body);
                }
            }
            Cue::Route { slot, route, stem } => {
                let voice = &mut self.voices[*slot];
                if let Some(body) = voice.body {
                    let power: f32 = route.iter().map(|gain| gain * gain).sum();
                    self.scene.set_onward_gain(body, power.sqrt());
                }
                if voice.was.is_none() {
                    voice.was = Some(if voice.route == Route::default() {
                        *route
                    } else {
                        voice.route
                    });
                    self.moving.push(*slot);
                }
                (voice.route, voice.stem) = (*route, *stem);
            }
            Cue::Scales {
                slot,
                scales,
                rings,
            } => {
                if let Some(body) = self.voices[*slot].body {
                    self.scene.set_surface_pitch(body, scales.frequency);
                }
                if let Some(resonator) = self.resonator(*slot).filter(|_| *rings) {
                    self.scene.set_scales(resonator, *scales);
                }
            }
            Cue::Share { slot, owner } => _ = self.share(*slot, *owner),
            Cue::Link { slots, link } => match (slots.map(|slot| self.resonator(slot)), *link) {
                ([Some(from), Some(to)], Some(link)) => _ = self.scene.link(from, to, link),
                ([Some(from), Some(to)], None) => self.scene.unlink(from, to),
                _ => {}
            },
            Cue::Touch(touch) => self.touch(touch),
            Cue::Step => {
                self.held = None;
                self.tracker
                    .frame(&mut self.scene, TICK_SECONDS as f32, self.touches.drain(..));
            }
            Cue::Feel { slot, gain, push } => self.held = Some((*slot, *gain, *push)),
        }
    }

    fn resonator(&self, slot: usize) -> Option<ResonatorId> {
        self.scene.body(self.voices[slot].body?)?.resonator
    }

    fn share(&mut self, slot: usize, owner: usize) -> Option<()> {
        let id = self.voices[slot].body?;
        let mut body = self.scene.body(id)?;
        body.resonator = self.resonator(owner);
        self.scene.set_body(id, body).ok()
    }

    fn voice(
        &mut self,
        slot: usize,
        mass: f32,
        surface: Surface,
        resonator: Resonator,
    ) -> Result<(), contact::Error> {
        let (surface, resonator) = (
            self.scene.add_surface(surface)?,
            self.scene.add_resonator(resonator)?,
        );
        let body = contact::Body::new(surface, Some(resonator), mass);
        match self.voices[slot].body {
            Some(id) => self.scene.set_body(id, body)?,
            None => {
                let id = self.scene.add_body(body)?;
                self.voices[slot].body = Some(id);
                self.voices[slot].route = Route::default();
                self.slots.retain(|&(_, used)| used != slot);
                self.slots.insert(
                    self.slots.partition_point(|&(other, _)| other < id),
                    (id, slot),
                );
            }
        }
        self.scene.release_surface(surface);
        self.scene.release_resonator(resonator);
        Ok(())
    }

    fn touch(&mut self, touch: &Touch) {
        let [Some(first), Some(second)] = touch.slots.map(|slot| self.voices[slot].body) else {
            return;
        };
        if self.touches.len() < TOUCHES {
            let mut heard = contact::Touch::new([first, second], touch.speeds, touch.impulse);
            (heard.delay, heard.at, heard.gains) = (touch.delay, touch.at, touch.gains);
            (heard.feature, heard.smallness) = (touch.feature, touch.smallness);
            self.touches.push(heard);
        }
    }

    /// `channels` are the `width` of the mix, and then as many again for each stem.
    pub(super) fn render(&mut self, channels: &mut [Tick], width: usize, felt: &mut Tick) {
        let Self {
            scene,
            voices,
            slots,
            held,
            ..
        } = self;
        channels.fill([0.0; TICK_FRAMES]);
        felt.fill(held.map_or(0.0, |(.., push)| push));
        scene.render_bodies(&mut [0.0; 2 * TICK_FRAMES], |body, start, sound| {
            let Ok(found) = slots.binary_search_by_key(&body, |&(body, _)| body) else {
                return;
            };
            let slot = slots[found].1;
            let Voice {
                was, route, stem, ..
            } = &voices[slot];
            for set in std::iter::once(0).chain(stem.map(|stem| stem + 1)) {
                let ramps = was.as_ref().unwrap_or(route).iter().zip(route).take(width);
                for (channel, (&from, &to)) in channels.iter_mut().skip(set * width).zip(ramps) {
                    add(channel, start, sound, [from, to]);
                }
            }
            if let Some((_, gain, _)) = held.filter(|held| held.0 == slot) {
                add(felt, start, sound, [VIBRATION * gain; 2]);
            }
        });
        felt.iter_mut()
            .for_each(|force| *force = force.clamp(-1.0, 1.0));
        self.moving
            .drain(..)
            .for_each(|slot| voices[slot].was = None);
    }
}

/// Adds `sound` from frame `start`, with a gain that goes from one value to the other over the tick.
pub(super) fn add(tick: &mut Tick, start: usize, sound: &[f32], [from, to]: [f32; 2]) {
    if from == 0.0 && to == 0.0 {
        return;
    }
    let slope = (to - from) / TICK_FRAMES as f32;
    for (index, (out, sample)) in tick[start..].iter_mut().zip(sound).enumerate() {
        *out += sample * (from + slope * (start + index) as i32 as f32);
    }
}
