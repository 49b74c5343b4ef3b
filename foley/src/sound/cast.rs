//! Keeps a voice for each object, mic and joint of a scene as it is edited.
//!
//! A mic's voice is a second copy of its object's resonator, driven by each touch in proportion to
//! its nearness. It meets silent doubles of the other objects, so that a mic damps nothing.

use std::collections::{HashMap, HashSet, VecDeque};
use std::ops::Range;
use std::sync::Arc;

use cymatic_contact::{self as contact, Gains, Scales};

use super::face::Face;
use super::parts::{Makeup, Parts, Ring, Workshop};
use super::spot::Spot;
use super::{Cue, Folder, Route, SPOTS, SPREAD, VOICES};
use crate::{Error, Material, Object, Scene, Sound};

/// Metres across, above which a fixed object has several spots.
const WIDE: f32 = 0.6;
/// kg behind a joint's creak, so that a lid's is as loud as a gate's.
const JOINT_MASS: f32 = 0.05;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Object,
    /// With its index among the scene's mics.
    Mic(usize),
    Double,
    Joint,
    /// A further copy of a wide object, with its number.
    Spot(usize),
}

pub(super) struct Voice {
    pub(super) role: Role,
    /// The index of its object and that one's name, and the index of the one that it rings as.
    pub(super) object: usize,
    name: String,
    pub(super) rings_as: usize,
    pub(super) slot: usize,
    makeup: Makeup,
    /// Its surface's.
    pub(super) gains: Gains,
    pub(super) hardness: f32,
    pub(super) face: Face,
    pub(super) spot: Spot,
    /// What the mixer was last told.
    pub(super) route: Option<Route>,
    pub(super) scales: Option<Scales>,
}

pub(super) struct Cast {
    pub(super) workshop: Workshop,
    /// Those of the objects in their order, then those of the mics, then any doubles, and the rest.
    pub(super) voices: Vec<Voice>,
    /// For each object, where among the voices its joint's is, and its further spots.
    pub(super) extras: Vec<(Option<usize>, Range<usize>)>,
    /// Longest unused first.
    free: VecDeque<usize>,
    /// The slots at the ends of each link.
    links: Vec<[usize; 2]>,
}

impl Cast {
    pub(super) fn new(folder: Folder) -> Self {
        Self {
            workshop: Workshop::new(folder),
            voices: Vec::new(),
            extras: Vec::new(),
            free: VecDeque::new(),
            links: Vec::new(),
        }
    }

    /// Forgets every voice, as a new mixer has.
    pub(super) fn clear(&mut self) {
        (self.voices, self.links, self.free) = (Vec::new(), Vec::new(), (0..VOICES).collect());
    }

    /// Makes the voices match a scene, and returns what could not be loaded.
    pub(super) fn follow(&mut self, scene: &Scene, cues: &mut Vec<Cue>) -> Vec<Error> {
        cues.extend(
            self.links
                .drain(..)
                .map(|slots| Cue::Link { slots, link: None }),
        );
        let roster = Roster::of(scene);
        let wanted = roster.roles();
        let old = self
            .voices
            .drain(..)
            .map(|voice| ((voice.role, voice.name.clone()), voice));
        let mut old: HashMap<_, _> = old.collect();
        let name = |object: usize| scene.objects[object].name.clone();
        let kept = Vec::from_iter(
            wanted
                .iter()
                .map(|&(role, object)| old.remove(&(role, name(object)))),
        );
        let mut gone = Vec::from_iter(old.into_values().map(|voice| voice.slot));
        gone.sort_unstable();
        cues.extend(gone.iter().map(|&slot| Cue::Remove { slot }));
        self.free.extend(gone);

        let makeups = Vec::from_iter(
            wanted
                .iter()
                .map(|&(role, object)| roster.makeup(role, object)),
        );
        let instruments = makeups.iter().filter_map(|makeup| match &makeup.ring {
            Ring::Instrument(.., name) => Some(name.as_str()),
            _ => None,
        });
        let refusals = self.workshop.folder.refusals(instruments);
        let (mut faults, mut said) = (Vec::new(), HashSet::new());
        for (((role, object), makeup), kept) in wanted.into_iter().zip(makeups).zip(kept) {
            let rings_as = roster.owners[object];
            let slot = match kept {
                Some(voice) if voice.makeup == makeup => {
                    self.voices.push(Voice {
                        object,
                        rings_as,
                        route: None,
                        scales: None,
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
            let mut causes = Vec::new();
            let Parts {
                surface,
                resonator,
                face,
            } = self.workshop.build(&makeup, &refusals, &mut causes);
            let causes = causes
                .into_iter()
                .filter(|cause| said.insert(cause.clone()));
            faults.extend(
                causes.map(|cause| Error::Invalid(format!("object `{}`: {cause}", name(object)))),
            );
            let (gains, hardness) = (surface.gains, surface.hardness);
            cues.push(Cue::Voice {
                slot,
                mass: makeup.mass,
                parts: Box::new(Some((surface, resonator))),
            });
            self.voices.push(Voice {
                role,
                object,
                name: name(object),
                rings_as,
                slot,
                makeup,
                gains,
                hardness,
                face,
                spot: Spot::default(),
                route: None,
                scales: None,
            });
        }
        self.wire(scene, cues);
        faults
    }

    /// Finds each object's further voices, and joins up shared resonators and links.
    fn wire(&mut self, scene: &Scene, cues: &mut Vec<Cue>) {
        self.extras = vec![(None, 0..0); scene.objects.len()];
        for (index, voice) in self.voices.iter().enumerate() {
            match voice.role {
                Role::Joint => self.extras[voice.object].0 = Some(index),
                Role::Spot(1) => self.extras[voice.object].1 = index..index + SPOTS - 1,
                Role::Object if voice.rings_as != index => {
                    cues.push(Cue::Share {
                        slot: voice.slot,
                        owner: self.voices[voice.rings_as].slot,
                    });
                }
                _ => {}
            }
        }
        for (voice, object) in self.voices.iter().zip(&scene.objects) {
            for link in &object.sound.links {
                let Some(to) = scene.index_of(&link.to) else {
                    continue;
                };
                let (slots, gain) = ([voice.slot, self.voices[to].slot], link.amount);
                let link = match link.buzz {
                    Some(threshold) => contact::Link::Buzz { threshold, gain },
                    None => contact::Link::Sympathy { gain },
                };
                cues.push(Cue::Link {
                    slots,
                    link: Some(link),
                });
                self.links.push(slots);
            }
        }
    }
}

/// Semitones of room for an instrument: its pitch, and up to an octave for a unit of each bend.
/// The steps are wide, so that most changes of pitch leave it ringing.
fn headroom(sound: &Sound) -> u8 {
    const STEPS: [u8; 8] = [0, 2, 12, 19, 24, 31, 36, 42];
    /// Semitones, such as a variation adds, that are not worth another step.
    const SLACK: f32 = 0.1;
    let bends: f32 = sound.bends.iter().map(|bend| bend.pitch.abs()).sum();
    let highest = sound.pitch + bends.min(12.0) - SLACK;
    let enough = STEPS.into_iter().find(|&step| f32::from(step) >= highest);
    enough.unwrap_or(48)
}

/// What a scene asks for.
struct Roster<'a> {
    scene: &'a Scene,
    materials: HashMap<&'a str, Arc<Material>>,
    /// For each object, the one whose resonator it rings.
    owners: Vec<usize>,
    /// The owners of the resonators that links drive.
    linked: HashSet<usize>,
}

impl<'a> Roster<'a> {
    fn of(scene: &'a Scene) -> Self {
        let owner = |(index, object): (usize, &Object)| {
            let shares = object.sound.shares.as_ref();
            shares
                .and_then(|name| scene.index_of(name))
                .unwrap_or(index)
        };
        let owners = Vec::from_iter(scene.objects.iter().enumerate().map(owner));
        let links = scene.objects.iter().flat_map(|object| &object.sound.links);
        let linked = links
            .filter_map(|link| Some(owners[scene.index_of(&link.to)?]))
            .collect();
        let names = scene.material_names().into_iter();
        let materials = names
            .map(|name| (name, Arc::new(scene.material(name))))
            .collect();
        Self {
            scene,
            materials,
            owners,
            linked,
        }
    }

    /// Each voice's role, and the index of its object.
    fn roles(&self) -> Vec<(Role, usize)> {
        let Scene { objects, mics, .. } = self.scene;
        let all = || 0..objects.len();
        let mut roles = Vec::from_iter(all().map(|index| (Role::Object, index)));
        let stuck = mics
            .iter()
            .filter_map(|mic| self.scene.index_of(&mic.object));
        roles.extend(
            stuck
                .enumerate()
                .map(|(number, index)| (Role::Mic(number), index)),
        );
        roles.extend(
            all()
                .filter(|_| !mics.is_empty())
                .map(|index| (Role::Double, index)),
        );
        roles.extend(
            all()
                .filter(|&it| objects[it].joint.is_some())
                .map(|it| (Role::Joint, it)),
        );

        let mut wide = Vec::from_iter(all().filter(|&index| self.can_spread(index)));
        wide.sort_by(|&a, &b| objects[b].shape.size().total_cmp(&objects[a].shape.size()));
        let spots = |index: usize| (1..SPOTS).map(move |number| (Role::Spot(number), index));
        roles.extend(wide.into_iter().take(SPREAD).flat_map(spots));
        roles
    }

    /// Whether copies of an object would add up to the sound of the one.
    fn can_spread(&self, index: usize) -> bool {
        let object = &self.scene.objects[index];
        object.fixed
            && object.shape.size() > WIDE
            && object.sound.instrument.is_none()
            && object.sound.links.is_empty()
            && !self.linked.contains(&index)
            && self
                .owners
                .iter()
                .enumerate()
                .all(|(other, &owner)| (other == index) == (owner == index))
    }

    fn makeup(&self, role: Role, index: usize) -> Makeup {
        let (object, owner) = (&self.scene.objects[index], self.owners[index]);
        let material = |object: &Object| self.materials[object.sound.material.as_str()].clone();
        let rings = matches!(role, Role::Mic(_) | Role::Spot(_))
            || (role == Role::Object && owner == index);
        let ringer = &self.scene.objects[owner];
        let (made_of, size) = (material(ringer), ringer.shape.size());
        Makeup {
            material: (role != Role::Joint).then(|| material(object)),
            ring: match &ringer.sound.instrument {
                _ if !rings => Ring::Not,
                Some(name) => {
                    Ring::Instrument(made_of, size, headroom(&ringer.sound), name.clone())
                }
                None if ringer.sound.by_shape => Ring::Shape(made_of, size, ringer.shape.clone()),
                None => Ring::Material(made_of, size),
            },
            mass: match role {
                Role::Joint => JOINT_MASS,
                _ if object.fixed => f32::INFINITY,
                _ => object.mass,
            },
            is_linked: role == Role::Object && self.linked.contains(&index),
        }
    }
}
