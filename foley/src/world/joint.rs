//! A hinge or a slider in the engine: its friction, how fast it moves, and its stops.

use cymatic_contact::Speeds;
use rapier3d::prelude::{
    GenericJointBuilder, ImpulseJointHandle, JointAxesMask, JointAxis, PhysicsWorld, Pose, Vector,
};

use super::touch::HIT;
use super::{Body, Touch};
use crate::{Joint, JointKind, Scene};

/// How much more it takes to start a joint than to keep it going, and the radians or metres a
/// second under which it is stuck.
const STICTION: f32 = 1.4;
const STUCK: f32 = 0.005;
/// 1/s: the brake is far stiffer than anything that it holds.
const BRAKE: f32 = 1e6;
/// Radians or metres from a stop at which it may have been hit.
const NEAR: f32 = 0.002;

pub(crate) struct Coupling {
    handle: ImpulseJointHandle,
    /// What its object is jointed to, and that object.
    pub(crate) objects: [usize; 2],
    frames: [Pose; 2],
    /// Radians or metres a second, at the end of the last step.
    pub(crate) rate: f32,
}

fn axis(joint: &Joint) -> (JointAxesMask, JointAxis) {
    match joint.kind {
        JointKind::Hinge => (JointAxesMask::LOCKED_REVOLUTE_AXES, JointAxis::AngX),
        JointKind::Slider => (JointAxesMask::LOCKED_PRISMATIC_AXES, JointAxis::LinX),
    }
}

impl Coupling {
    /// That of the object with this index, if it has a joint that can move.
    pub(super) fn new(
        scene: &Scene,
        own: usize,
        bodies: &[Body],
        physics: &mut PhysicsWorld,
    ) -> Option<Self> {
        let joint = scene.objects[own].joint.as_ref()?;
        let objects = [scene.index_of(&joint.to)?, own];
        if objects.iter().all(|&index| scene.objects[index].fixed) {
            return None;
        }
        let (frames, (locked, axis)) = (
            joint.frames(objects.map(|it| &scene.objects[it])),
            axis(joint),
        );
        let mut built = GenericJointBuilder::new(locked)
            .local_frame1(frames[0])
            .local_frame2(frames[1]);
        if let Some(limits) = joint.limits {
            built = built.limits(axis, limits.map(|limit| limit * joint.unit()));
        }
        if joint.friction > 0.0 {
            built = built
                .motor_velocity(axis, 0.0, BRAKE)
                .motor_max_force(axis, STICTION * joint.friction);
        }
        let [first, second] = objects.map(|index| bodies[index].handle);
        Some(Self {
            handle: physics.insert_impulse_joint(first, second, built),
            objects,
            frames,
            rate: 0.0,
        })
    }

    pub(super) fn remove(self, physics: &mut PhysicsWorld) {
        physics.remove_impulse_joint(self.handle);
    }

    /// Follows the step that the engine has just made, and returns any hit on a stop.
    pub(super) fn after_step(
        &mut self,
        joint: &Joint,
        bodies: &[Body],
        physics: &mut PhysicsWorld,
    ) -> Option<Touch> {
        let [other, own] = self
            .objects
            .map(|index| &physics.bodies[bodies[index].handle]);
        let frames = [
            other.position() * self.frames[0],
            own.position() * self.frames[1],
        ];
        let (along, arm) = (
            frames[1].rotation * Vector::X,
            own.center_of_mass() - frames[1].translation,
        );
        let (rate, lever) = match joint.kind {
            JointKind::Hinge => {
                let least = bodies[self.objects[1]].radius() / 4.0;
                (
                    (own.angvel() - other.angvel()).dot(along),
                    arm.cross(along).length().max(least),
                )
            }
            JointKind::Slider => {
                let carried = other.velocity_at_point(own.center_of_mass());
                ((own.linvel() - carried).dot(along), 1.0)
            }
        };
        let (was, mass) = (
            std::mem::replace(&mut self.rate, rate),
            own.mass().max(other.mass() * f32::from(!own.is_dynamic())),
        );
        let is_stuck = rate.abs() < STUCK;
        if is_stuck != (was.abs() < STUCK) && joint.friction > 0.0 {
            let grip = joint.friction * if is_stuck { STICTION } else { 1.0 };
            let built = physics.impulse_joints.get_mut(self.handle, false)?;
            built.data.set_motor_max_force(axis(joint).1, grip);
        }

        let stop = joint.limits?[usize::from(was > 0.0)] * joint.unit();
        let has_arrived = (joint.travel(frames) - stop) * was.signum() > -NEAR;
        let speed = was.abs() * lever;
        (has_arrived && speed > HIT && rate / was < 0.5).then(|| Touch {
            objects: self.objects,
            feature: u32::MAX,
            point: frames[1].translation,
            normal: along,
            impulse: mass * speed,
            speeds: Speeds {
                normal: speed,
                ..Speeds::default()
            },
            delay: 0.0,
            gap: 0.0,
            bounce: 0.0,
        })
    }

    /// Where it is, in its own object's frame.
    pub(crate) fn place(&self) -> Vector {
        self.frames[1].translation
    }
}
