//! A performance at one moment, for drawing.

use std::sync::Arc;
use std::time::Duration;

use rapier3d::math::Vector;

use super::Performance;
use super::tape::LIVE_HANDS;
use crate::{Joint, Pose, Scene, clock};

/// What a stage looks like.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct View {
    /// The scene, with every edit so far. It is the same allocation until the next.
    pub scene: Arc<Scene>,
    /// Where each of its objects is.
    pub poses: Vec<Pose>,
    /// Every hand that holds something.
    pub grips: Vec<Grip>,
    /// Seconds since the scene started.
    pub time: f64,
    /// What the takes are doing.
    pub transport: Transport,
    /// Whether there is an edit to undo.
    pub can_undo: bool,
    /// Whether there is one to redo.
    pub can_redo: bool,
    /// How many others are connected to this performer; none if the stage is not on a network.
    pub others: Option<usize>,
    /// How long this performer's gestures are held back, to match the network.
    pub delay: Duration,
}

impl View {
    /// The scene with every loose object starting where it is now, at rest. Stops stay in place.
    pub fn as_start(&self) -> Scene {
        let mut scene = Scene::clone(&self.scene);
        for (object, pose) in scene
            .objects
            .iter_mut()
            .zip(&self.poses)
            .filter(|it| !it.0.fixed)
        {
            (object.position, object.velocity, object.spin) = (pose.position, [0.0; 3], [0.0; 3]);
            object.set_orientation(pose.orientation);
        }
        for (own, old) in self.scene.objects.iter().enumerate() {
            let Some(joint) = &old.joint else { continue };
            let Some(other) = scene.index_of(&joint.to) else {
                continue;
            };
            let frames = joint.frames([&self.scene.objects[other], old]);
            let now = [
                scene.objects[other].start() * frames[0],
                scene.objects[own].start() * frames[1],
            ];
            let moved = joint.travel(now) / joint.unit();
            // A joint gives a little at its stops, but must start between them.
            let moved = joint
                .limits
                .map_or(moved, |[low, high]| moved.max(low).min(high));
            let shift = |limit: f32| (limit - moved).clamp(-joint.reach(), joint.reach());
            let limits = joint.limits.map(|limits| limits.map(shift));
            scene.objects[own].joint = Some(Joint {
                limits,
                ..joint.clone()
            });
        }
        scene
    }
}

/// A hand on an object.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Grip {
    /// Which of this performer's hands it is; none for a take's, or another performer's.
    pub hand: Option<u8>,
    /// The index of the object.
    pub object: usize,
    /// The ends of the elastic: at the hand, and on the object.
    pub elastic: [[f32; 3]; 2],
}

/// Whether a take is being played or recorded.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Transport {
    /// Neither.
    Stopped,
    /// The take of this name is playing.
    Playing(String),
    /// A new take is being recorded.
    Recording,
}

impl Performance {
    /// What it looks like now.
    pub fn view(&self) -> View {
        let bodies = self.world.bodies();
        let grips = self.world.hands().iter().map(|hand| Grip {
            hand: (hand.id.player == self.player() && hand.id.hand < LIVE_HANDS)
                .then_some(hand.id.hand),
            object: hand.object,
            elastic: [
                hand.position,
                (bodies[hand.object].frame * Vector::from(hand.at)).into(),
            ],
        });
        View {
            scene: self.world.scene().clone(),
            poses: bodies.iter().map(|body| body.pose()).collect(),
            grips: grips.collect(),
            time: clock::seconds(self.tick),
            transport: match &self.playback {
                _ if self.is_armed || self.recording.is_some() || self.is_take_due => {
                    Transport::Recording
                }
                Some(playback) => Transport::Playing(playback.take.name.clone()),
                None => Transport::Stopped,
            },
            can_undo: !self.history.undo.is_empty(),
            can_redo: !self.history.redo.is_empty(),
            others: self.peers.as_ref().map(|peers| peers.others()),
            delay: Duration::from_secs_f64(clock::seconds(
                self.peers.as_ref().map_or(0, |peers| peers.delay()),
            )),
        }
    }
}
