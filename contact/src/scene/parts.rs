//! The surfaces, resonators and bodies of a scene, and the paths that force takes between them.

use super::body::BodySlot;
use super::pool::Pool;
use super::{Body, BodyId, ResonatorId, Settings, SurfaceId};
use crate::block::{Block, add, peak};
use crate::surface::in_series;
use crate::{Error, Gains, Resonator, Surface};

/// Full scales for each √joule. Sound follows the root of a collision's energy, so that a marble
/// and a crate fit in one mix: force is multiplied by this over the root of the combined mass.
const LEVEL: f32 = 0.1;

/// A direct gain of 1 gives the impulse in each sample at this rate, whatever the scene's rate.
const DIRECT_RATE: f32 = 48_000.0;

/// kg, for two bodies that are both immovable.
const HEAVIEST: f32 = 1e4;

pub(super) struct ResonatorSlot {
    pub(super) resonator: Resonator,
    /// The body that it is heard from.
    pub(super) speaker: Option<BodyId>,
    /// Left out of this block to keep within the budget.
    pub(super) dropped: bool,
}

pub(super) struct Parts {
    pub(super) rate: f32,
    pub(super) surfaces: Pool<SurfaceId, Surface>,
    pub(super) resonators: Pool<ResonatorId, ResonatorSlot>,
    pub(super) bodies: Pool<BodyId, BodySlot>,
}

impl Parts {
    pub(super) fn new(settings: &Settings) -> Self {
        Self {
            rate: settings.rate as f32,
            surfaces: Pool::new(settings.surfaces, ["surface", "surfaces"]),
            resonators: Pool::new(settings.resonators, ["resonator", "resonators"]),
            bodies: Pool::new(settings.bodies, ["body", "bodies"]),
        }
    }

    pub(super) fn check(&mut self, body: &Body) -> Result<(), Error> {
        Body::check_mass(body.mass)?;
        self.surfaces.get_mut(body.surface)?;
        body.resonator
            .map(|id| self.resonators.get_mut(id))
            .transpose()
            .map(drop)
    }

    /// Counts a body's use of its surface and resonator.
    pub(super) fn attach(&mut self, id: BodyId) {
        let body = self.bodies[id].body;
        self.surfaces.start_using(body.surface);
        if let Some(resonator) = body.resonator {
            self.resonators.start_using(resonator);
            self.resonators[resonator].speaker.get_or_insert(id);
        }
    }

    pub(super) fn detach(&mut self, body: Body) {
        self.surfaces.stop_using(body.surface);
        body.resonator
            .into_iter()
            .for_each(|id| self.resonators.stop_using(id));
    }

    /// Whether both bodies are in the scene and enabled.
    pub(super) fn can_sound(&self, pair: [BodyId; 2]) -> bool {
        pair.iter()
            .all(|&id| self.bodies.held(id).is_some_and(|slot| slot.enabled))
    }

    pub(super) fn surfaces_of(&self, pair: [BodyId; 2]) -> [&Surface; 2] {
        pair.map(|id| &self.surfaces[self.bodies[id].body.surface])
    }

    /// The combined mass.
    pub(super) fn mass_of(&self, pair: [BodyId; 2]) -> f32 {
        in_series(pair.map(|id| self.bodies[id].body.mass)).min(HEAVIEST)
    }

    /// Full scales for each N·s between these bodies.
    pub(super) fn level_of(&self, pair: [BodyId; 2]) -> f32 {
        LEVEL / self.mass_of(pair).sqrt()
    }

    /// The same, as it reaches the mix from the nearer body.
    pub(super) fn audibility_of(&self, pair: [BodyId; 2]) -> f32 {
        self.level_of(pair)
            * self.bodies[pair[0]]
                .nearness()
                .max(self.bodies[pair[1]].nearness())
    }

    /// Sends one surface's force to the two resonators and to the output.
    pub(super) fn route(
        &mut self,
        pair: [BodyId; 2],
        side: usize,
        force: &Block,
        gains: Option<Gains>,
        at: [[f32; 3]; 2],
    ) {
        let gains = gains.map_or(self.surfaces_of(pair)[side].gains, Gains::tamed);
        let (level, peak) = (self.level_of(pair), peak(force));
        for (target, gain) in [(side, gains.own), (1 - side, gains.other)] {
            let resonator = self.bodies[pair[target]].body.resonator;
            if let Some(id) = resonator.filter(|_| gain * peak > 0.0) {
                let slot = &mut self.resonators[id];
                slot.speaker = Some(pair[target]);
                slot.resonator
                    .drive(force, peak, gain * level / self.rate, at[target]);
            }
        }
        if gains.direct > 0.0 {
            add(
                self.bodies[pair[side]].output(),
                force,
                gains.direct * level / DIRECT_RATE,
            );
        }
    }

    /// Lets each surface damp the other body: fully if that is the lighter by far.
    pub(super) fn damp(&mut self, pair: [BodyId; 2]) {
        let mass = self.mass_of(pair);
        let dampings = self.surfaces_of(pair).map(|surface| surface.damping);
        for (id, damping) in [(pair[0], dampings[1]), (pair[1], dampings[0])] {
            let body = self.bodies[id].body;
            if let Some(resonator) = body.resonator {
                self.resonators[resonator]
                    .resonator
                    .damp(damping * mass / body.mass);
            }
        }
    }
}
