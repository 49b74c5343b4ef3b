//! Keeps a voice for each object and mic, and turns each step of the world into cues.
//!
//! A mic's voice is a second copy of its object's resonator, driven by each touch in proportion to
//! its nearness. It meets silent doubles of the other objects, so that a mic damps nothing.

use std::collections::{HashMap, VecDeque};

use cymatic_contact::{Gains, Scales};
use rapier3d::math::Vector;

use super::parts::{Folder, Makeup};
use super::{Cue, Mixer, Route, TickCues, Touch, VOICES, amplitude, routing};
use crate::world::{self, Body, Hand, World};
use crate::{Error, Listener, Sound};

/// m/s² of pull that ask for a controller's full force.
const FULL_PULL: f32 = 40.0;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Role {
    Object(String),
    Double(String),
    Mic(usize),
}

struct Voice {
    role: Role,
    /// The index of its object.
    object: usize,
    slot: usize,
    makeup: Makeup,
    gains: Gains,
    /// What the mixer was last told.
    route: Option<Route>,
    scales: Option<Scales>,
}

pub(crate) struct Conductor {
    pub(crate) folder: Folder,
    /// The only object that is heard, for a stem.
    pub(crate) solo: Option<String>,
    /// Those of the objects in their order, then those of the mics, then any doubles.
    voices: Vec<Voice>,
    /// Longest unused first.
    free: VecDeque<usize>,
    listeners: Vec<Listener>,
}

impl Conductor {
    pub(crate) fn new(folder: Folder) -> Self {
        Self {
            folder,
            solo: None,
            voices: Vec::new(),
            free: VecDeque::new(),
            listeners: Vec::new(),
        }
    }

    /// Starts the sound afresh. Returns what could not be loaded.
    pub(crate) fn restart(&mut self, world: &World, frame: &mut TickCues) -> Vec<Error> {
        self.voices.clear();
        self.free = (0..VOICES).collect();
        frame.cues.clear();
        frame
            .cues
            .push(Cue::Restart(Box::new(Mixer::new(world.scene().seed))));
        self.follow(world, frame)
    }

    /// Makes the voices match an edited scene. An instrument that cannot be loaded is returned,
    /// and the material rings in its place.
    pub(crate) fn follow(&mut self, world: &World, frame: &mut TickCues) -> Vec<Error> {
        let scene = world.scene();
        let names = || {
            scene
                .objects
                .iter()
                .map(|object| object.name.clone())
                .zip(0..)
        };
        let objects = names().map(|(name, index)| (Role::Object(name), index));
        let mics = (0..).zip(&scene.mics);
        let mics = mics
            .filter_map(|(number, mic)| Some((Role::Mic(number), scene.index_of(&mic.object)?)));
        let doubles = names().filter(|_| !scene.mics.is_empty());
        let doubles = doubles.map(|(name, index)| (Role::Double(name), index));
        let wanted: Vec<_> = objects.chain(mics).chain(doubles).collect();

        let mut old: HashMap<_, _> = self
            .voices
            .drain(..)
            .map(|voice| (voice.role.clone(), voice))
            .collect();
        let kept: Vec<_> = wanted.iter().map(|(role, _)| old.remove(role)).collect();
        let mut gone: Vec<_> = old.into_values().map(|voice| voice.slot).collect();
        gone.sort_unstable();
        frame
            .cues
            .extend(gone.iter().map(|&slot| Cue::Remove { slot }));
        self.free.extend(gone);

        let makeup = |(role, object): &(Role, usize)| {
            Makeup::of(&scene.objects[*object], !matches!(role, Role::Double(_)))
        };
        let makeups: Vec<_> = wanted.iter().map(makeup).collect();
        let names = makeups.iter().filter_map(|it| it.instrument.as_deref());
        let refusals = self.folder.refusals(names);
        let mut faults = Vec::new();
        for (((role, object), makeup), kept) in wanted.into_iter().zip(makeups).zip(kept) {
            let slot = match kept {
                Some(voice) if voice.makeup == makeup => {
                    self.voices.push(Voice {
                        object,
                        route: None,
                        ..voice
                    });
                    continue;
                }
                Some(voice) => voice.slot,
                None => self
                    .free
                    .pop_front()
                    .expect("there is a slot for each voice"),
            };
            let resonator = makeup.instrument.as_ref().and_then(|name| {
                let built = match refusals.get(name) {
                    Some(cause) => Err(cause.to_string()),
                    None => self.folder.resonator(name).map_err(|it| it.to_string()),
                };
                let owner = &scene.objects[object].name;
                let fault = |cause| Error::Invalid(format!("object `{owner}`: {cause}"));
                built.map_err(|cause| faults.push(fault(cause))).ok()
            });
            let parts = makeup.build(resonator);
            let gains = parts.0.gains;
            frame.cues.push(Cue::Voice {
                slot,
                mass: makeup.mass,
                parts: Box::new(Some(parts)),
            });
            self.voices.push(Voice {
                role,
                object,
                slot,
                makeup,
                gains,
                route: None,
                scales: None,
            });
        }
        self.listeners = scene.heard_by();
        faults
    }

    /// Writes the cues for the step that the world has just made.
    pub(crate) fn conduct(&mut self, world: &World, held: Option<&Hand>, frame: &mut TickCues) {
        let scene = world.scene();
        for voice in &mut self.voices {
            let (object, body, slot) = (
                &scene.objects[voice.object],
                &world.bodies()[voice.object],
                voice.slot,
            );
            let route = match voice.role {
                Role::Double(_) => continue,
                _ if self.solo.as_ref().is_some_and(|solo| *solo != object.name) => None,
                Role::Object(_) if voice.route.is_none() || !body.asleep => Some(
                    routing::through_air(&self.listeners, body.frame.translation),
                ),
                Role::Mic(number) if voice.route.is_none() => {
                    Some(routing::of_mic(&scene.mics[number]))
                }
                _ => None,
            };
            if let Some(route) = route.filter(|&route| voice.route.replace(route) != Some(route)) {
                frame.cues.push(Cue::Route { slot, route });
            }
            let scales = scales(&object.sound, body);
            if voice.scales.replace(scales) != Some(scales) {
                frame.cues.push(Cue::Scales { slot, scales });
            }
        }
        for touch in world.touches() {
            self.touch(world, touch, frame);
        }
        frame.cues.push(Cue::Step);
        if let Some(hand) = held {
            let push = (-hand.pull[0] / FULL_PULL).clamp(-1.0, 1.0);
            frame.cues.push(Cue::Feel {
                slot: self.voices[hand.object].slot,
                push,
            });
        }
    }

    fn touch(&self, world: &World, touch: &world::Touch, frame: &mut TickCues) {
        let (scene, bodies) = (world.scene(), world.bodies());
        // In slow motion a hit keeps its strength and a contact its force, but the contact travels slowly.
        let scale = scene.time_scale;
        let mut speeds = touch.speeds;
        speeds.over = speeds.over.map(|over| (Vector::from(over) * scale).into());
        let heard = Touch {
            slots: touch.objects.map(|object| self.voices[object].slot),
            speeds,
            impulse: if touch.is_hit() {
                touch.impulse
            } else {
                touch.impulse / scale
            },
            delay: touch.delay / scale,
            at: touch
                .objects
                .map(|object| bodies[object].share(touch.point)),
            gains: [None; 2],
        };
        frame.cues.push(Cue::Touch(heard));

        let (mics, doubles) = self.voices[bodies.len()..].split_at(scene.mics.len());
        for (voice, mic) in mics.iter().zip(&scene.mics) {
            let Some(side) = touch
                .objects
                .iter()
                .position(|&object| object == voice.object)
            else {
                continue;
            };
            let double = &doubles[touch.objects[1 - side]];
            let place = bodies[voice.object].frame * Vector::from(mic.at);
            let near = routing::nearness(mic, place.distance(touch.point));
            let mut copy = heard;
            (copy.slots[side], copy.slots[1 - side]) = (voice.slot, double.slot);
            copy.gains[side] = Some(Gains {
                own: near * voice.gains.own,
                other: 0.0,
                direct: near * voice.gains.direct,
            });
            copy.gains[1 - side] = Some(Gains {
                own: 0.0,
                other: near * double.gains.other,
                direct: 0.0,
            });
            frame.cues.push(Cue::Touch(copy));
        }
    }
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
        amplitude: amplitude(sound.gain),
    }
}
