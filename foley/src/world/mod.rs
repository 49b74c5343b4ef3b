//! The physics. The same scene and the same gestures at the same ticks give the same motion, bit
//! for bit, so nothing here may read a clock or call the platform's mathematics.

mod ballast;
mod body;
mod bounce;
mod caps;
mod collider;
mod flex;
mod hand;
mod hollow;
mod hooks;
mod joint;
mod landing;
mod magnifier;
mod piercing;
mod rest;
mod smooth;
mod touch;

use std::sync::Arc;

pub(crate) use body::Body;
pub use body::Pose;
pub(crate) use collider::solid;
pub(crate) use hand::{Hand, HandId};
pub(crate) use joint::Coupling;
use rapier3d::prelude::{
    IntegrationParameters, NarrowPhase, PhysicsWorld, SpringCoefficients, Vector,
};
use serde::{Deserialize, Serialize};
pub(crate) use touch::Touch;

use crate::clock::TICK_SECONDS;
use crate::{Edit, Gesture, Scene, limits};

/// Solver steps in a tick.
const SUBSTEPS: usize = 4;
/// Metres: the scale of the engine's tolerances, which suits things that a hand can hold.
const SCALE: f32 = 0.1;

/// All that moves, from which equal worlds can be built on any machine.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Snapshot {
    bodies: Vec<body::State>,
    hands: Vec<Hand>,
}

pub(crate) struct World {
    scene: Arc<Scene>,
    physics: PhysicsWorld,
    /// One for each of the scene's objects, in their order.
    bodies: Vec<Body>,
    /// In the order in which they grabbed.
    hands: Vec<Hand>,
    couplings: Vec<Coupling>,
    touches: Vec<Touch>,
    seats: rest::Seats,
}

impl World {
    /// `scene` must have been checked.
    pub(crate) fn new(scene: Arc<Scene>) -> Self {
        let mut physics = PhysicsWorld::new();
        physics.narrow_phase = NarrowPhase::with_query_dispatcher(magnifier::Magnifier::default());
        physics.integration_parameters = IntegrationParameters {
            length_unit: SCALE,
            num_solver_iterations: SUBSTEPS,
            contact_softness: SpringCoefficients::new(90.0, 10.0),
            static_contact_softness: SpringCoefficients::new(150.0, 10.0),
            normalized_max_linear_velocity: limits::SPEED / SCALE,
            // Contacts are predicted instead, which keeps the time of a hit.
            max_ccd_substeps: 0,
            // A recycled contact has a stale gap and point, which would be heard.
            contact_recycling: false,
            ..IntegrationParameters::default()
        };
        let bodies = scene
            .objects
            .iter()
            .map(|object| Body::new(object, &mut physics))
            .collect();
        let mut world = Self {
            scene,
            physics,
            bodies,
            hands: Vec::new(),
            couplings: Vec::new(),
            touches: Vec::new(),
            seats: Default::default(),
        };
        world.follow_scene();
        world.couple();
        world
    }

    /// A world in the state of a snapshot, unless that does not fit the scene.
    pub(crate) fn restore(scene: Arc<Scene>, snapshot: Snapshot) -> Option<Self> {
        let count = scene.objects.len();
        let fits = snapshot.bodies.len() == count
            && snapshot.bodies.iter().all(body::State::is_sane)
            && snapshot.hands.iter().all(|hand| hand.is_sane(count));
        fits.then(|| {
            let mut world = Self::new(scene);
            for (body, state) in world.bodies.iter_mut().zip(snapshot.bodies) {
                body.restore(state, &mut world.physics);
            }
            world.hands = snapshot.hands;
            world
        })
    }

    pub(crate) fn snapshot(&self) -> Snapshot {
        let bodies = self
            .bodies
            .iter()
            .map(|body| body.state(&self.physics))
            .collect();
        Snapshot {
            bodies,
            hands: self.hands.clone(),
        }
    }

    pub(crate) fn scene(&self) -> &Arc<Scene> {
        &self.scene
    }

    pub(crate) fn bodies(&self) -> &[Body] {
        &self.bodies
    }

    pub(crate) fn hands(&self) -> &[Hand] {
        &self.hands
    }

    pub(crate) fn couplings(&self) -> &[Coupling] {
        &self.couplings
    }

    /// What touched in the last tick.
    pub(crate) fn touches(&self) -> &[Touch] {
        &self.touches
    }

    /// Seconds of motion in a tick.
    fn step_seconds(&self) -> f32 {
        self.physics.integration_parameters.dt
    }

    /// Moves on to `scene`, which `edits` made from the current one. Objects stay where they are
    /// unless an edit places them.
    pub(crate) fn edit(&mut self, scene: Arc<Scene>, edits: &[Edit]) {
        let mut objects = self.scene.objects.clone();
        let mut disturbed = scene.gravity != self.scene.gravity;
        for edit in edits {
            let find = |name: &str| objects.iter().position(|object| object.name == name);
            match edit {
                // An object that a later edit in the list mends may not be fit to build.
                Edit::Add(_, object) | Edit::Change(_, object) if object.check().is_err() => {
                    return *self = Self::new(scene);
                }
                Edit::Add(index, object) => {
                    let index = (*index).min(objects.len());
                    objects.insert(index, object.clone());
                    self.bodies
                        .insert(index, Body::new(object, &mut self.physics));
                    self.hands
                        .iter_mut()
                        .for_each(|hand| hand.object += usize::from(hand.object >= index));
                }
                Edit::Change(name, object) => {
                    let Some(index) = find(name) else { continue };
                    let old = std::mem::replace(&mut objects[index], object.clone());
                    if !old.moves_like(object) {
                        self.bodies[index].rebuild(&old, object, &mut self.physics);
                        self.hands.retain(|hand| hand.object != index);
                        disturbed = true;
                    }
                }
                Edit::Remove(name) => {
                    let Some(index) = find(name) else { continue };
                    objects.remove(index);
                    self.physics.remove_body(self.bodies.remove(index).handle);
                    self.hands.retain(|hand| hand.object != index);
                    self.hands
                        .iter_mut()
                        .for_each(|hand| hand.object -= usize::from(hand.object > index));
                    disturbed = true;
                }
                _ => {}
            }
        }
        if disturbed {
            self.physics.wake_up_all(true);
        }
        self.scene = scene;
        self.touches.clear();
        self.follow_scene();
        if disturbed || edits.iter().any(|edit| matches!(edit, Edit::Add(..))) {
            self.couple();
        }
    }

    /// Builds every joint afresh.
    fn couple(&mut self) {
        let Self {
            scene,
            bodies,
            physics,
            ..
        } = self;
        self.couplings
            .drain(..)
            .for_each(|coupling| coupling.remove(physics));
        let all =
            (0..bodies.len()).filter_map(|index| Coupling::new(scene, index, bodies, physics));
        self.couplings.extend(all);
    }

    fn follow_scene(&mut self) {
        self.physics.gravity = self.scene.gravity.into();
        self.physics.integration_parameters.dt = TICK_SECONDS as f32 * self.scene.time_scale;
        for (index, body) in self.bodies.iter().enumerate() {
            if self.physics.bodies[body.handle].user_data != index as u128 {
                self.physics.bodies[body.handle].user_data = index as u128;
            }
        }
    }

    /// Does what a hand asks. A gesture that cannot be done is ignored.
    pub(crate) fn gesture(&mut self, id: HandId, gesture: &Gesture) {
        let named = gesture.object().and_then(|name| self.scene.index_of(name));
        let movable = named.filter(|&index| !self.scene.objects[index].fixed);
        let hand = self.hands.iter_mut().find(|hand| hand.id == id);
        match (gesture, hand, movable) {
            (Gesture::Move { to, over }, Some(hand), _) => hand.aim((*to).into(), *over),
            (Gesture::Turn { spin }, Some(hand), _) => hand.turn(*spin),
            (Gesture::Release, ..) => self.hands.retain(|hand| hand.id != id),
            (Gesture::Grab { at, .. }, _, Some(index)) => {
                self.hands.retain(|hand| hand.id != id);
                self.hands
                    .push(Hand::new(id, index, &self.bodies[index], (*at).into()));
            }
            (Gesture::Throw { velocity, spin, .. }, _, Some(index)) => {
                let rigid = &mut self.physics.bodies[self.bodies[index].handle];
                rigid.set_linvel((*velocity).into(), true);
                rigid.set_angvel((*spin).into(), true);
            }
            _ => {}
        }
    }

    /// Runs one tick.
    pub(crate) fn step(&mut self) {
        let seconds = self.step_seconds();
        for hand in &mut self.hands {
            let body = &mut self.bodies[hand.object];
            hand.pull(body, &mut self.physics.bodies[body.handle], seconds);
        }
        for body in &mut self.bodies {
            body.before_step(&self.physics.bodies[body.handle]);
        }
        let Self {
            physics,
            bodies,
            touches,
            ..
        } = self;
        let objects = &self.scene.objects;
        physics.step_with_events(&hooks::Hooks { objects }, &());

        touch::gather(physics, objects, bodies, touches);
        for touch in touches.iter() {
            for (side, push) in [(0, -touch.impulse), (1, touch.impulse)] {
                bodies[touch.objects[side]].press(touch.point, push * touch.normal);
            }
        }
        bounce::finish(touches, objects, bodies, physics);
        piercing::undo(objects, bodies, physics);
        piercing::lift(touches, objects, bodies, physics);
        ballast::adjust(touches, objects, bodies, physics);
        self.seats.hush(touches, objects, bodies, physics);
        for coupling in &mut self.couplings {
            let joint = objects[coupling.objects[1]].joint.as_ref();
            touches.extend(joint.and_then(|joint| coupling.after_step(joint, bodies, physics)));
        }
        for (body, object) in bodies.iter_mut().zip(objects) {
            body.after_step(object, &mut physics.bodies, seconds);
        }
    }

    /// A digest of where everything is, which equal worlds share.
    pub(crate) fn checksum(&self) -> u32 {
        let places = self.bodies.iter().map(|body| body.frame.translation);
        let bits = places.flat_map(|place: Vector| place.to_array().map(f32::to_bits));
        bits.fold(0, |sum: u32, bits| {
            (sum.rotate_left(5) ^ bits).wrapping_mul(0x9e37_79b9)
        })
    }
}
