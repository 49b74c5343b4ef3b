//! The scene manager: fixed pools of bodies and collisions, rendered a block at a time.

mod body;
mod budget;
mod collisions;
mod limiter;
mod parts;
mod pool;
mod render;

use std::collections::VecDeque;
use std::fmt;

pub use body::Body;
use body::BodySlot;
use fastrand::Rng;
use limiter::Limiter;
use parts::{Parts, ResonatorSlot};
use slotmap::{SlotMap, new_key_type};

use crate::block::{Aligned, BLOCK, Block, SILENCE, approach};
use crate::contact::ContactVoice;
use crate::error::{Error, tame, within};
use crate::impact::ImpactVoice;
use crate::{Link, Material, Resonator, Scales, Surface};

new_key_type! {
    /// Names a surface in a scene.
    pub struct SurfaceId;
    /// Names a resonator in a scene.
    pub struct ResonatorId;
    /// Names a body in a scene.
    pub struct BodyId;
    /// Names a lasting contact in a scene.
    pub struct ContactId;
}

/// The time constant of every live value, in seconds.
const SMOOTHING: f32 = 0.005;

/// What is fixed for the life of a scene. Each pool holds at most 65,536.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Frames a second, from 8000 to 384,000. Default 48,000.
    pub rate: u32,
    /// The same seed and the same calls at the same frames give the same samples.
    pub seed: u64,
    /// Room for bodies. Default 1024.
    pub bodies: usize,
    /// Room for surfaces. Default 2048.
    pub surfaces: usize,
    /// Room for resonators, counting replaced ones that still ring. Default 2048.
    pub resonators: usize,
    /// Room for impacts that sound at once. Default 512.
    pub impacts: usize,
    /// Room for contacts, counting released ones that still settle. Default 2048.
    pub contacts: usize,
    /// Room for links. Default 256.
    pub links: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            rate: 48_000,
            seed: 0,
            bodies: 1024,
            surfaces: 2048,
            resonators: 2048,
            impacts: 512,
            contacts: 2048,
            links: 256,
        }
    }
}

/// What a scene is doing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Activity {
    /// Impacts that have not ended.
    pub impacts: usize,
    /// Contacts, resting or not.
    pub contacts: usize,
    /// Contacts that make sound.
    pub moving_contacts: usize,
    /// Resonators that are awake.
    pub awake: usize,
    /// The work in the last block, in the units of [`Scene::set_budget`].
    pub cost: usize,
}

/// The memory of a surface or resonator that has left a scene. Dropping it frees that.
#[derive(Debug)]
pub struct Retired {
    _resonator: Option<Resonator>,
    _surface: Option<Surface>,
}

/// Bodies, the collisions between them, and their sound.
///
/// Only [`new`](Self::new), [`add_object`](Self::add_object) and
/// [`set_material`](Self::set_material) allocate, and [`link`](Self::link) if its target was not
/// prepared. A part that is refused is freed by that call. Calls that name something that has gone
/// do nothing, or return [`Error::Gone`].
///
/// A scene belongs to one thread at a time. A physics thread sends its touches to the thread that
/// renders, through a queue of its own.
pub struct Scene {
    settings: Settings,
    parts: Parts,
    impacts: Vec<([BodyId; 2], ImpactVoice)>,
    contacts: SlotMap<ContactId, ([BodyId; 2], ContactVoice)>,
    links: Vec<(ResonatorId, ResonatorId, Link)>,
    retired: VecDeque<Retired>,
    random: Rng,
    /// The share of the way to its target that a live value goes in a block.
    smoothing: f32,
    budget: usize,
    cost: usize,
    /// Room to work in.
    claims: Vec<budget::Claim>,
    awake: Vec<ResonatorId>,
    limiter: Limiter,
    mix: Aligned<[Block; 2]>,
    /// Frames of `mix` that have been handed out.
    played: usize,
}

impl fmt::Debug for Scene {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Scene")
            .field("settings", &self.settings)
            .field("activity", &self.activity())
            .finish_non_exhaustive()
    }
}

impl Scene {
    /// Frames from a call to its sound. For an impact this is exact, wherever the call falls.
    pub const LATENCY: usize = BLOCK;

    /// An empty scene, with all its pools.
    pub fn new(settings: Settings) -> Result<Self, Error> {
        let Settings {
            rate,
            bodies,
            surfaces,
            resonators,
            impacts,
            contacts,
            links,
            ..
        } = settings;
        within("the rate", rate as f32, 8000.0..=384_000.0)?;
        for room in [bodies, surfaces, resonators, impacts, contacts, links] {
            within("the size of a pool", room as f32, 0.0..=65_536.0)?;
        }
        Ok(Self {
            parts: Parts::new(&settings),
            impacts: Vec::with_capacity(impacts),
            contacts: SlotMap::with_capacity_and_key(contacts),
            links: Vec::with_capacity(links),
            retired: VecDeque::with_capacity(surfaces + resonators),
            random: Rng::with_seed(settings.seed),
            smoothing: approach(SMOOTHING, rate as f32),
            budget: usize::MAX,
            cost: 0,
            claims: Vec::with_capacity(resonators + contacts),
            awake: Vec::with_capacity(resonators),
            limiter: Limiter::default(),
            mix: Aligned([SILENCE; 2]),
            played: 0,
            settings,
        })
    }

    /// Frames a second.
    pub fn rate(&self) -> u32 {
        self.settings.rate
    }

    /// Adds a body with a surface and a resonator of its own, which leave when it does.
    pub fn add_object(&mut self, material: &Material, mass: f32) -> Result<BodyId, Error> {
        let resonator = Resonator::new(&material.timbre, self.rate())?;
        self.with_own_parts(material.surface.clone(), resonator, mass, Self::add_body)
    }

    /// Gives a body a new surface and resonator of its own. Its contacts go on, and the old
    /// resonator rings out. The new one starts with default [`Scales`].
    pub fn set_material(&mut self, id: BodyId, material: &Material) -> Result<(), Error> {
        let resonator = Resonator::new(&material.timbre, self.rate())?;
        self.set_parts(id, material.surface.clone(), resonator)
    }

    /// Does the same as [`set_material`](Self::set_material) with parts that are already built,
    /// such as a lattice.
    pub fn set_parts(
        &mut self,
        id: BodyId,
        surface: Surface,
        resonator: Resonator,
    ) -> Result<(), Error> {
        let mass = self.body(id).ok_or(Error::Gone("body"))?.mass;
        self.with_own_parts(surface, resonator, mass, |scene, body| {
            scene.set_body(id, body)
        })
    }

    fn with_own_parts<T>(
        &mut self,
        surface: Surface,
        resonator: Resonator,
        mass: f32,
        use_body: impl FnOnce(&mut Self, Body) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.retire_unused();
        let surface = self.add_surface(surface)?;
        self.release_surface(surface);
        let resonator = self.add_resonator(resonator)?;
        self.release_resonator(resonator);
        use_body(self, Body::new(surface, Some(resonator), mass))
    }

    /// Adds a surface for bodies to use.
    pub fn add_surface(&mut self, surface: Surface) -> Result<SurfaceId, Error> {
        surface.check()?;
        self.parts.surfaces.insert(surface)
    }

    /// Changes a surface, for every body that uses it, and returns what it was.
    pub fn set_surface(&mut self, id: SurfaceId, surface: Surface) -> Result<Surface, Error> {
        surface.check()?;
        Ok(std::mem::replace(self.parts.surfaces.get_mut(id)?, surface))
    }

    /// Lets a surface leave once no body uses it.
    pub fn release_surface(&mut self, id: SurfaceId) {
        self.parts.surfaces.let_go(id);
    }

    /// Adds a resonator for bodies to use. It must have been built for the scene's rate.
    pub fn add_resonator(&mut self, mut resonator: Resonator) -> Result<ResonatorId, Error> {
        within(
            "the resonator's rate",
            resonator.rate(),
            self.parts.rate..=self.parts.rate,
        )?;
        resonator.seed(self.random.u64(..));
        self.parts.resonators.insert(ResonatorSlot {
            resonator,
            speaker: None,
            dropped: false,
        })
    }

    /// Lets a resonator leave once no body uses it and it has rung out.
    pub fn release_resonator(&mut self, id: ResonatorId) {
        self.parts.resonators.let_go(id);
    }

    /// Bends a resonator's pitch, damping and level, smoothly.
    pub fn set_scales(&mut self, id: ResonatorId, scales: Scales) {
        if let Ok(slot) = self.parts.resonators.get_mut(id) {
            slot.resonator.set_scales(scales);
        }
    }

    /// Sounds only the `most` strongest modes of a resonator.
    pub fn limit_modes(&mut self, id: ResonatorId, most: usize) {
        if let Ok(slot) = self.parts.resonators.get_mut(id) {
            slot.resonator.limit_modes(most);
        }
    }

    /// Lets one resonator drive another or itself, in place of any earlier link that way.
    /// Sound crosses one link only: what arrives is not passed on.
    pub fn link(&mut self, from: ResonatorId, to: ResonatorId, link: Link) -> Result<(), Error> {
        link.check()?;
        self.parts.resonators.get_mut(from)?;
        self.parts
            .resonators
            .get_mut(to)?
            .resonator
            .prepare_for_links()?;
        self.unlink(from, to);
        if self.links.len() == self.settings.links {
            return Err(Error::Full("links"));
        }
        self.links.push((from, to, link));
        Ok(())
    }

    /// Removes the link from one resonator to another.
    pub fn unlink(&mut self, from: ResonatorId, to: ResonatorId) {
        self.links.retain(|link| (link.0, link.1) != (from, to));
    }

    /// Adds a body, in the centre of the mix.
    pub fn add_body(&mut self, body: Body) -> Result<BodyId, Error> {
        self.parts.check(&body)?;
        let id = self.parts.bodies.insert(BodySlot::new(body))?;
        self.parts.attach(id);
        Ok(id)
    }

    /// A body's surface, resonator and mass.
    pub fn body(&self, id: BodyId) -> Option<Body> {
        self.parts.bodies.held(id).map(|slot| slot.body)
    }

    /// Changes a body's surface, resonator or mass, even while it sounds.
    pub fn set_body(&mut self, id: BodyId, body: Body) -> Result<(), Error> {
        self.parts.check(&body)?;
        let old = std::mem::replace(&mut self.parts.bodies.get_mut(id)?.body, body);
        self.parts.attach(id);
        self.parts.detach(old);
        Ok(())
    }

    /// Puts a body at `position` in the mix: metres to the right of, above and behind the listener.
    pub fn place(&mut self, id: BodyId, position: [f32; 3]) {
        if let Ok(slot) = self.parts.bodies.get_mut(id) {
            slot.place(position);
        }
    }

    /// Says what the caller multiplies a body's own output by, for its level and distance. It is
    /// then limited to what that makes full scale, and the budget allows for it too. Default 1.
    pub fn set_onward_gain(&mut self, id: BodyId, gain: f32) {
        if let Ok(slot) = self.parts.bodies.get_mut(id) {
            slot.onward_gain = tame(gain, 0.0, 1e6);
        }
    }

    /// Multiplies the pitch of what a body's surface sounds without a resonator: its recordings,
    /// and its profile if that has a `direct` gain. From 0.01 to 100; default 1.
    pub fn set_surface_pitch(&mut self, id: BodyId, pitch: f32) {
        if let Ok(slot) = self.parts.bodies.get_mut(id) {
            slot.pitch = tame(pitch, 0.01, 100.0);
        }
    }

    /// While a body is disabled, its collisions make no sound in either body. It still rings out.
    pub fn set_enabled(&mut self, id: BodyId, enabled: bool) {
        if let Ok(slot) = self.parts.bodies.get_mut(id) {
            slot.enabled = enabled;
        }
    }

    /// Releases a body's contacts, and removes it once it has rung out.
    pub fn remove_body(&mut self, id: BodyId) {
        self.parts.bodies.let_go(id);
    }

    /// Caps the work in each block, dropping the least audible sounds first. A mode costs 1,
    /// a moving contact 48, a resonator's diffuse bands 64, and a lattice 1 for each cell and step.
    /// There is no cap at first.
    pub fn set_budget(&mut self, cost: usize) {
        self.budget = cost;
    }

    /// What it is doing.
    pub fn activity(&self) -> Activity {
        Activity {
            impacts: self.impacts.len(),
            contacts: self.contacts.len(),
            moving_contacts: self
                .contacts
                .values()
                .filter(|(_, voice)| !voice.is_silent())
                .count(),
            awake: self
                .parts
                .resonators
                .iter()
                .filter(|(_, slot)| slot.resonator.is_awake())
                .count(),
            cost: self.cost,
        }
    }

    /// Whether a body made any sound in the latest block.
    pub fn is_sounding(&self, id: BodyId) -> bool {
        self.parts
            .bodies
            .held(id)
            .is_some_and(|slot| slot.sound().is_some())
    }

    /// Hands over something that has left the scene, to be dropped away from the audio thread.
    /// If more pile up than the pools could hold, the scene frees the oldest itself.
    pub fn take_retired(&mut self) -> Option<Retired> {
        self.retired.pop_front()
    }
}
