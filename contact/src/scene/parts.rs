//! The surfaces, resonators and bodies of a scene, and the paths that force takes between them.

use super::body::BodySlot;
use super::pool::Pool;
use super::{Body, BodyId, ResonatorId, Settings, SurfaceId};
use crate::block::{Block, add, peak};
use crate::error::within;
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

/// Two bodies that collide, looked up once for all that the collision does in a block.
pub(super) struct Meeting {
    ids: [BodyId; 2],
    bodies: [Body; 2],
    pub(super) pitches: [f32; 2],
    /// The combined mass.
    pub(super) mass: f32,
    /// Full scales for each N·s between them.
    pub(super) level: f32,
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
        within("the mass", body.mass, 1e-9..=f32::INFINITY)?;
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

    #[inline]
    pub(super) fn meeting(&self, ids: [BodyId; 2]) -> Meeting {
        let slots = [&self.bodies[ids[0]], &self.bodies[ids[1]]];
        let bodies = [slots[0].body, slots[1].body];
        let mass = in_series([bodies[0].mass, bodies[1].mass]).min(HEAVIEST);
        Meeting {
            ids,
            bodies,
            pitches: [slots[0].pitch, slots[1].pitch],
            mass,
            level: LEVEL / mass.sqrt(),
        }
    }

    #[inline]
    pub(super) fn surfaces_of(&self, meeting: &Meeting) -> [&Surface; 2] {
        let [first, second] = &meeting.bodies;
        [
            &self.surfaces[first.surface],
            &self.surfaces[second.surface],
        ]
    }

    /// Full scales for each N·s between two bodies, as it reaches the mix from the nearer.
    pub(super) fn audibility_of(&self, pair: [BodyId; 2]) -> f32 {
        let [first, second] = pair.map(|id| self.bodies[id].nearness());
        self.meeting(pair).level * first.max(second)
    }

    /// Sends one surface's force to the two resonators and to the output.
    pub(super) fn route(
        &mut self,
        meeting: &Meeting,
        side: usize,
        force: &Block,
        gains: Option<Gains>,
        at: &[[f32; 3]; 2],
    ) {
        let Meeting {
            ids, bodies, level, ..
        } = meeting;
        let gains = gains.map_or(self.surfaces[bodies[side].surface].gains, Gains::tamed);
        let (to_impulse, peak) = (level / self.rate, peak(force));
        for target in [side, 1 - side] {
            let gain = if target == side {
                gains.own
            } else {
                gains.other
            };
            if let Some(id) = bodies[target].resonator.filter(|_| gain * peak > 0.0) {
                let slot = &mut self.resonators[id];
                slot.speaker = Some(ids[target]);
                slot.resonator
                    .drive(force, peak, gain * to_impulse, at[target]);
            }
        }
        if gains.direct > 0.0 {
            let output = self.bodies[ids[side]].output();
            add(output, force, gains.direct * level / DIRECT_RATE);
        }
    }

    /// Lets each surface damp the other body: fully if that is the lighter by far.
    pub(super) fn damp(&mut self, meeting: &Meeting) {
        for side in 0..2 {
            let (body, other) = (&meeting.bodies[side], &meeting.bodies[1 - side]);
            if let Some(id) = body.resonator {
                let damping = self.surfaces[other.surface].damping * meeting.mass / body.mass;
                self.resonators[id].resonator.damp(damping);
            }
        }
    }
}
