//! An object as the physics engine holds it.

use cymatic_contact::Motion;
use rapier3d::prelude::{
    self as rapier, MassProperties, PhysicsWorld, RigidBody, RigidBodyBuilder, RigidBodyHandle,
    RigidBodySet, Rotation, Vector,
};
use serde::{Deserialize, Serialize};

use super::collider;
use super::flex::Flex;
use crate::{Object, Shape, Source, limits};

/// Seconds over which acceleration is smoothed, so that a hit bends the pitch and does not click.
const SMOOTHING: f32 = 0.04;

/// Where an object is, for drawing.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pose {
    /// Its position.
    pub position: [f32; 3],
    /// Its rotation, as a quaternion: x, y, z, w.
    pub orientation: [f32; 4],
    /// From its own frame to the scene's, deformation included: the three axes, then the origin.
    pub transform: [[f32; 3]; 4],
    /// Whether it has come to rest. A fixed object always has.
    pub asleep: bool,
}

/// The part of a body that a snapshot holds.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct State {
    position: [f32; 3],
    orientation: [f32; 4],
    velocity: [f32; 3],
    spin: [f32; 3],
}

impl State {
    pub(super) fn is_sane(&self) -> bool {
        let values = [self.position, self.velocity, self.spin];
        values.as_flattened().iter().all(|value| value.abs() < 1e6)
            && (Rotation::from_array(self.orientation).length() - 1.0).abs() < 0.01
    }
}

pub(crate) struct Body {
    pub(super) handle: RigidBodyHandle,
    /// Its place and rotation: during a step, those at the start.
    pub(crate) frame: rapier::Pose,
    /// How it moved at the start of the step.
    pub(super) motion: Motion,
    pub(super) bounds: [Vector; 2],
    pub(crate) asleep: bool,
    /// Whether a hand pulls it in this step.
    pub(super) is_held: bool,
    /// Its true mass and inertia, and the multiple of them that the engine has been given.
    mass: MassProperties,
    pub(super) ballast: f32,
    /// The impulses of this step's touches, added up.
    load: f32,
    acceleration: Vector,
    pub(super) flex: Flex,
}

impl Body {
    pub(super) fn new(object: &Object, physics: &mut PhysicsWorld) -> Self {
        let frame = object.start();
        let mass = (!object.fixed).then(|| collider::mass_properties(&object.shape, object.mass));
        let rigid = match mass {
            None => RigidBodyBuilder::fixed(),
            Some(mass) => RigidBodyBuilder::dynamic()
                .linvel(object.velocity.into())
                .angvel(object.spin.into())
                .additional_mass_properties(mass)
                .soft_ccd_prediction(0.3),
        };
        let handle = physics.insert_body(rigid.pose(frame));
        for collider in collider::of(object) {
            physics.insert_collider(collider, Some(handle));
        }
        physics.bodies[handle].recompute_mass_properties_from_colliders(&physics.colliders);
        Self {
            handle,
            frame,
            motion: Motion::default(),
            bounds: object.shape.bounds().map(Vector::from),
            asleep: object.fixed,
            is_held: false,
            mass: mass.unwrap_or_default(),
            ballast: 1.0,
            load: 0.0,
            acceleration: Vector::ZERO,
            flex: Flex::default(),
        }
    }

    /// Becomes `new`. It carries on from where it is, unless its start has changed.
    pub(super) fn rebuild(&mut self, old: &Object, new: &Object, physics: &mut PhysicsWorld) {
        let state = self.state(physics);
        physics.remove_body(self.handle);
        *self = Self::new(new, physics);
        let start = |object: &Object| {
            [
                object.position,
                object.rotation,
                object.velocity,
                object.spin,
            ]
        };
        if start(old) == start(new) && !new.fixed {
            self.restore(state, physics);
        }
    }

    pub(super) fn state(&self, physics: &PhysicsWorld) -> State {
        let rigid = &physics.bodies[self.handle];
        State {
            position: rigid.translation().into(),
            orientation: rigid.rotation().to_array(),
            velocity: rigid.linvel().into(),
            spin: rigid.angvel().into(),
        }
    }

    pub(super) fn restore(&mut self, state: State, physics: &mut PhysicsWorld) {
        let rigid = &mut physics.bodies[self.handle];
        self.frame = rapier::Pose::from_parts(
            state.position.into(),
            Rotation::from_array(state.orientation),
        );
        rigid.set_position(self.frame, true);
        rigid.set_linvel(state.velocity.into(), true);
        rigid.set_angvel(state.spin.into(), true);
    }

    pub(super) fn before_step(&mut self, rigid: &RigidBody) {
        self.motion = Motion {
            centre: rigid.center_of_mass().into(),
            velocity: rigid.linvel().into(),
            spin: rigid.angvel().into(),
            curvature: 0.0,
        };
        self.load = 0.0;
    }

    /// The velocity that a point of the scene had on it at the start of the step.
    pub(super) fn velocity_at(&self, point: Vector) -> Vector {
        let [centre, velocity, spin] =
            [self.motion.centre, self.motion.velocity, self.motion.spin].map(Vector::from);
        velocity + spin.cross(point - centre)
    }

    /// Multiplies its inertia, and leaves its weight as it is.
    pub(super) fn set_ballast(&mut self, ballast: f32, physics: &mut PhysicsWorld) {
        if std::mem::replace(&mut self.ballast, ballast) != ballast {
            let (mut mass, rigid) = (self.mass, &mut physics.bodies[self.handle]);
            mass.set_mass(ballast * mass.mass(), true);
            rigid.set_additional_mass_properties(mass, false);
            rigid.set_gravity_scale(1.0 / ballast, false);
            rigid.recompute_mass_properties_from_colliders(&physics.colliders);
        }
    }

    /// Takes the impulse of a touch.
    pub(super) fn press(&mut self, point: Vector, impulse: Vector) {
        self.load += impulse.length();
        let arm = self.frame.inverse_transform_point(point);
        self.flex
            .press(arm, self.frame.rotation.inverse() * impulse, true);
    }

    pub(super) fn after_step(&mut self, object: &Object, set: &mut RigidBodySet, seconds: f32) {
        if std::mem::take(&mut self.is_held) {
            set[self.handle].reset_forces(false);
            set[self.handle].reset_torques(false);
        }
        let rigid = &set[self.handle];
        self.asleep = !rigid.is_dynamic() || rigid.is_sleeping() || !rigid.is_enabled();
        self.frame = *rigid.position();
        let change = (rigid.linvel() - Vector::from(self.motion.velocity)) / seconds;
        self.acceleration += (change - self.acceleration) * (seconds / SMOOTHING);
        self.flex.step(object, self.radius(), seconds);
        if self.asleep {
            return;
        }
        if self.frame.translation.abs().max_element() > limits::DISTANCE {
            set[self.handle].set_enabled(false);
        } else if self.load > 0.0 && !matches!(object.shape, Shape::Box { .. }) {
            self.resist_rolling(object, &mut set[self.handle]);
        }
    }

    /// A torque of coefficient × load × radius, which slows a spin and never reverses it.
    fn resist_rolling(&self, object: &Object, rigid: &mut RigidBody) {
        let radius = self.extent().min_element() / 2.0;
        let (spin, axis) = (rigid.angvel(), rigid.angvel().normalize_or_zero());
        let ease = axis.dot(rigid.mass_properties().effective_world_inv_inertia * axis);
        let loss = object.rolling * self.load * radius * ease;
        rigid.set_angvel(spin - spin.clamp_length_max(loss), false);
    }

    /// The sides of the box that holds it.
    pub(crate) fn extent(&self) -> Vector {
        self.bounds[1] - self.bounds[0]
    }

    pub(crate) fn radius(&self) -> f32 {
        self.extent().max_element() / 2.0
    }

    /// The value that a bend follows.
    pub(crate) fn measure(&self, source: Source) -> f32 {
        match source {
            Source::Deformation => self.flex.stretch(),
            Source::Height => self.frame.translation.y,
            Source::Acceleration => self.acceleration.length() / 9.81,
        }
    }

    /// Where a point of the scene is in its bounding box, from 0 to 1 along each axis.
    pub(crate) fn share(&self, point: Vector) -> [f32; 3] {
        let [low, high] = self.bounds;
        let share = (self.frame.inverse_transform_point(point) - low)
            / (high - low).max(Vector::splat(1e-6));
        share.clamp(Vector::ZERO, Vector::ONE).into()
    }

    pub(crate) fn pose(&self) -> Pose {
        let (axes, origin) = self.flex.transform();
        let axis = |axis: Vector| (self.frame.rotation * axis).to_array();
        Pose {
            position: self.frame.translation.into(),
            orientation: self.frame.rotation.to_array(),
            transform: [
                axis(axes.x_axis),
                axis(axes.y_axis),
                axis(axes.z_axis),
                (self.frame * origin).into(),
            ],
            asleep: self.asleep,
        }
    }
}
