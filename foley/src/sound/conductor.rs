//! Turns each step of the world into cues.

use std::collections::BTreeMap;

use cymatic_contact::{Gains, Scales, Speeds};
use rapier3d::math::Vector;

use super::cast::{Cast, Role, Voice};
use super::parts::JOINT_STRETCH;
use super::{Cue, Folder, Mixer, TickCues, Touch, amplitude, routing, spot};
use crate::world::{self, Body, Coupling, Hand, World};
use crate::{Error, Listener, Sound};

/// m/s² of pull that ask for a controller's full force.
const FULL_PULL: f32 = 40.0;
/// Radians, as a listener sees them, within which two places are heard as one.
const BLUR: f32 = 0.2;
/// Metres across, under which a hard object rings above what it rolls on, and the N/m from which
/// it begins to count as hard.
const SMALL: f32 = 0.1;
const HARD: f32 = 1e8;

const MUTE: Gains = Gains {
    own: 0.0,
    other: 0.0,
    direct: 0.0,
};

pub(crate) struct Conductor {
    cast: Cast,
    /// The only object that is heard.
    pub(crate) solo: Option<String>,
    /// The objects that are also sent to channels of their own, in the order of those.
    pub(crate) stems: Vec<String>,
    listeners: Vec<Listener>,
    /// By a wide object and what touches it, the voice that last sounded that.
    followers: BTreeMap<[usize; 2], usize>,
}

impl Conductor {
    pub(crate) fn new(folder: Folder) -> Self {
        Self {
            cast: Cast::new(folder),
            solo: None,
            stems: Vec::new(),
            listeners: Vec::new(),
            followers: BTreeMap::new(),
        }
    }

    pub(crate) fn folder(&mut self) -> &mut Folder {
        &mut self.cast.workshop.folder
    }

    /// Starts the sound afresh. Returns what could not be loaded.
    pub(crate) fn restart(&mut self, world: &World, frame: &mut TickCues) -> Vec<Error> {
        self.cast.clear();
        frame.cues.clear();
        frame
            .cues
            .push(Cue::Restart(Box::new(Mixer::new(world.scene().seed))));
        self.follow(world, frame)
    }

    /// Makes the voices match an edited scene. An instrument that cannot be loaded is returned,
    /// and the material rings in its place.
    pub(crate) fn follow(&mut self, world: &World, frame: &mut TickCues) -> Vec<Error> {
        self.listeners = world.scene().heard_by();
        self.followers.clear();
        self.cast.follow(world.scene(), &mut frame.cues)
    }

    /// Writes the cues for the step that the world has just made.
    pub(crate) fn conduct(&mut self, world: &World, held: Option<&Hand>, frame: &mut TickCues) {
        for touch in world.touches() {
            self.touch(world, touch, &mut frame.cues);
        }
        for coupling in world.couplings() {
            self.creak(world, coupling, &mut frame.cues);
        }
        for index in 0..self.cast.voices.len() {
            self.place_and_bend(world, index, &mut frame.cues);
        }
        frame.cues.push(Cue::Step);
        frame.cues.extend(held.map(|hand| Cue::Feel {
            slot: self.cast.voices[hand.object].slot,
            gain: amplitude(world.scene().objects[hand.object].sound.gain),
            push: (-hand.pull[0] / FULL_PULL).clamp(-1.0, 1.0),
        }));
    }

    fn place_and_bend(&mut self, world: &World, index: usize, cues: &mut Vec<Cue>) {
        let (scene, voice) = (world.scene(), &mut self.cast.voices[index]);
        let (object, body, slot) = (
            &scene.objects[voice.object],
            &world.bodies()[voice.object],
            voice.slot,
        );
        let has_moved = voice.spot.age() || !body.asleep;
        let route = match voice.role {
            Role::Double => return,
            _ if self.solo.as_ref().is_some_and(|solo| *solo != object.name) => None,
            Role::Mic(number) => voice
                .route
                .is_none()
                .then(|| routing::of_mic(&scene.mics[number])),
            _ => (has_moved || voice.route.is_none())
                .then(|| routing::through_air(&self.listeners, body.frame * voice.spot.place)),
        };
        if let Some(route) = route {
            let gain = amplitude(object.sound.gain);
            let route = route.map(|share| share * gain);
            if voice.route.replace(route) != Some(route) {
                let stem = self.stems.iter().position(|name| *name == object.name);
                cues.push(Cue::Route { slot, route, stem });
            }
        }
        // An object that shares a resonator bends only its own surface.
        let rings = voice.role != Role::Object || voice.rings_as == voice.object;
        let bender = if rings { voice.rings_as } else { voice.object };
        let sound = &scene.objects[bender].sound;
        if voice.scales.is_none() || !sound.bends.is_empty() {
            let scales = scales(sound, &world.bodies()[bender]);
            if voice.scales.replace(scales) != Some(scales) {
                cues.push(Cue::Scales {
                    slot,
                    scales,
                    rings,
                });
            }
        }
    }

    /// The voice that sounds one side of a touch, which is drawn to that place.
    fn voice_for(&mut self, world: &World, touch: &world::Touch, side: usize) -> usize {
        let pair @ [object, _] = [touch.objects[side], touch.objects[1 - side]];
        let (voices, spots) = (&mut self.cast.voices, self.cast.extras[object].1.clone());
        let last = (!spots.is_empty())
            .then(|| self.followers.get(&pair).copied())
            .flatten();
        let Speeds { normal, over, slip } = touch.speeds;
        let speed = if touch.is_hit() {
            normal
        } else {
            slip + Vector::from(over[side]).length()
        };
        if speed == 0.0 {
            return last.unwrap_or(object);
        }
        let place = world.bodies()[object]
            .frame
            .inverse_transform_point(touch.point);
        let mut chosen = object;
        if !spots.is_empty() {
            let distances = self
                .listeners
                .iter()
                .map(|it| touch.point.distance(it.position.into()));
            let reach = BLUR * distances.fold(f32::MAX, f32::min).max(1.0);
            let all = std::iter::once(object)
                .chain(spots)
                .map(|it| (it, voices[it].spot));
            chosen = spot::choose(all, last, place, reach).unwrap_or(object);
            self.followers.insert(pair, chosen);
        }
        voices[chosen].spot.drive(place, touch.impulse * speed);
        chosen
    }

    fn touch(&mut self, world: &World, touch: &world::Touch, cues: &mut Vec<Cue>) {
        let chosen = [0, 1].map(|side| self.voice_for(world, touch, side));
        let (voices, bodies) = (
            &self.cast.voices,
            touch.objects.map(|it| &world.bodies()[it]),
        );
        let pair = chosen.map(|index| &voices[index]);
        // In slow motion a hit keeps its strength and a contact its force, but the contact travels slowly.
        let (scale, mut speeds) = (world.scene().time_scale, touch.speeds);
        speeds.over = speeds.over.map(|over| (Vector::from(over) * scale).into());
        let mut heard = Touch {
            slots: pair.map(|voice| voice.slot),
            feature: touch.feature,
            speeds,
            impulse: touch.impulse / if touch.is_hit() { 1.0 } else { scale },
            delay: touch.delay / scale,
            at: [0, 1].map(|side| voices[pair[side].rings_as].face.place(bodies[side], touch)),
            ..Touch::default()
        };
        heard.smallness = [0, 1].map(|side| smallness(pair[side], bodies[side], bodies[1 - side]));
        for side in [0, 1] {
            self.tell_mics(world, heard, side, touch, cues);
        }
        cues.push(Cue::Touch(heard));
    }

    /// Sends a copy of a touch to each mic on one side of it.
    fn tell_mics(
        &self,
        world: &World,
        heard: Touch,
        side: usize,
        touch: &world::Touch,
        cues: &mut Vec<Cue>,
    ) {
        let (scene, bodies, objects) = (world.scene(), world.bodies(), touch.objects);
        let (mics, doubles) = self.cast.voices[bodies.len()..].split_at(scene.mics.len());
        for (voice, mic) in mics
            .iter()
            .zip(&scene.mics)
            .filter(|it| it.0.object == objects[side])
        {
            let double = &doubles[objects[1 - side]];
            let place = bodies[voice.object].frame * Vector::from(mic.at);
            let near = routing::nearness(mic, place.distance(touch.point));
            let (own, direct) = (near * voice.gains.own, near * voice.gains.direct);
            let mut copy = heard;
            (copy.slots[side], copy.slots[1 - side]) = (voice.slot, double.slot);
            // A mic on a large thing is there to hear what rolls on it.
            copy.smallness[1 - side] = 1.0;
            copy.gains[side] = Some(Gains {
                own,
                direct,
                ..MUTE
            });
            copy.gains[1 - side] = Some(Gains {
                other: near * double.gains.other,
                ..MUTE
            });
            cues.push(Cue::Touch(copy));
        }
    }

    /// Lets a joint that moves drive its object, and the mics on that.
    fn creak(&mut self, world: &World, coupling: &Coupling, cues: &mut Vec<Cue>) {
        let (scene, object) = (world.scene(), coupling.objects[1]);
        let Some((joint, index)) = scene.objects[object]
            .joint
            .as_ref()
            .zip(self.cast.extras[object].0)
        else {
            return;
        };
        let hz = joint.slips() * coupling.rate.abs() * scene.time_scale;
        if hz < 1.0 || joint.friction == 0.0 {
            return;
        }
        let carried = coupling.objects[usize::from(!scene.objects[object].fixed)];
        let gain = amplitude(joint.gain) * joint.grip(&scene.objects[carried]);
        let voices = &mut self.cast.voices;
        for voice in [index, object] {
            voices[voice].spot.drive(coupling.place(), 1e-3);
        }
        let pin = &voices[index];
        let mics = voices.iter().skip(scene.objects.len()).zip(&scene.mics);
        let mics = mics.filter(|(voice, _)| voice.object == object);
        let mics = mics.map(|(voice, mic)| {
            (
                voice,
                routing::nearness(mic, coupling.place().distance(mic.at.into())),
                0.0,
            )
        });
        for (voice, near, direct) in mics.chain([(&voices[object], 1.0, pin.gains.direct)]) {
            cues.push(Cue::Touch(Touch {
                slots: [pin.slot, voice.slot],
                speeds: Speeds {
                    slip: hz * JOINT_STRETCH,
                    ..Speeds::default()
                },
                // A load of 1 N.
                impulse: crate::clock::TICK_SECONDS as f32,
                gains: [
                    Some(Gains {
                        own: 0.0,
                        other: gain * near,
                        direct: gain * direct,
                    }),
                    Some(MUTE),
                ],
                ..Touch::default()
            }));
        }
    }
}

/// How small a hard object is, beside what it touches.
fn smallness(voice: &Voice, body: &Body, other: &Body) -> f32 {
    let smallness = SMALL.min(other.radius()) / (2.0 * body.radius());
    if smallness <= 1.0 || voice.hardness <= HARD {
        return 1.0;
    }
    smallness.powf((voice.hardness / HARD).log10().min(1.0))
}

fn scales(sound: &Sound, body: &Body) -> Scales {
    let (mut semitones, mut doublings) = (sound.pitch, 0.0);
    for bend in &sound.bends {
        semitones += bend.pitch * body.measure(bend.source);
        doublings += bend.damping * body.measure(bend.source);
    }
    Scales {
        frequency: (semitones / 12.0).exp2(),
        damping: sound.damping * doublings.exp2(),
        amplitude: 1.0,
    }
}
