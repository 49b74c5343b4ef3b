//! Sounds the cues, a tick at a time. Nothing here allocates or frees after `new`.

use cymatic_contact::{self as contact, BodyId, Resonator, Settings, Surface, Tracker};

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
    held: Option<(usize, f32)>,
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
            Cue::Route { slot, route } => {
                let voice = &mut self.voices[*slot];
                if voice.was.is_none() {
                    voice.was = Some(if voice.route == Route::default() {
                        *route
                    } else {
                        voice.route
                    });
                    self.moving.push(*slot);
                }
                voice.route = *route;
            }
            Cue::Scales { slot, scales } => {
                let body = self.voices[*slot].body.and_then(|id| self.scene.body(id));
                if let Some(resonator) = body.and_then(|body| body.resonator) {
                    self.scene.set_scales(resonator, *scales);
                }
            }
            Cue::Touch(touch) => self.touch(touch),
            Cue::Step => {
                self.held = None;
                self.tracker
                    .frame(&mut self.scene, TICK_SECONDS as f32, self.touches.drain(..));
            }
            Cue::Feel { slot, push } => self.held = Some((*slot, *push)),
        }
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
            self.touches.push(heard);
        }
    }

    pub(super) fn render(&mut self, channels: &mut [Tick], felt: &mut Tick) {
        let Self {
            scene,
            voices,
            slots,
            held,
            ..
        } = self;
        channels.fill([0.0; TICK_FRAMES]);
        felt.fill(held.map_or(0.0, |(_, push)| push));
        scene.render_bodies(&mut [0.0; 2 * TICK_FRAMES], |body, start, sound| {
            let Ok(found) = slots.binary_search_by_key(&body, |&(body, _)| body) else {
                return;
            };
            let slot = slots[found].1;
            let Voice { was, route, .. } = &voices[slot];
            let ramps = was.as_ref().unwrap_or(route).iter().zip(route);
            for (channel, (&from, &to)) in channels.iter_mut().zip(ramps) {
                add(channel, start, sound, [from, to]);
            }
            if held.is_some_and(|(held, _)| held == slot) {
                add(felt, start, sound, [VIBRATION; 2]);
            }
        });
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
