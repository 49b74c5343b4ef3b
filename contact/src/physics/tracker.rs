//! Remembers contacts for an engine that only lists what touches in each frame.

use glam::Vec3;

use super::Speeds;
use crate::contact::USUAL_PLACE;
use crate::{BodyId, Contact, ContactId, Gains, Impact, Scene};

/// Two bodies that touch in this frame. Pairs are in the order of `bodies`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Touch {
    /// Who touches, in either order.
    pub bodies: [BodyId; 2],
    /// Tells apart several contacts between the same bodies. Default 0.
    pub feature: u32,
    /// From the motions before the engine resolved this frame's collisions.
    pub speeds: Speeds,
    /// N·s along the normal, over this frame.
    pub impulse: f32,
    /// Seconds into the frame at which they met. Default 0.
    pub delay: f32,
    /// Where on each body, from 0 to 1 along each axis. A lattice or a shaped timbre hears this.
    pub at: [[f32; 3]; 2],
    /// Replaces each surface's own gains.
    pub gains: [Option<Gains>; 2],
    /// As for a [`Contact`](Contact::smallness). Default 1.
    pub smallness: [f32; 2],
}

impl Touch {
    /// The only contact between two bodies.
    pub fn new(bodies: [BodyId; 2], speeds: Speeds, impulse: f32) -> Self {
        Self {
            bodies,
            feature: 0,
            speeds,
            impulse,
            delay: 0.0,
            at: USUAL_PLACE,
            gains: [None; 2],
            smallness: [1.0; 2],
        }
    }

    /// The same touch with its bodies in a fixed order.
    fn ordered(mut self) -> Self {
        if self.bodies[0] > self.bodies[1] {
            self.bodies.reverse();
            self.speeds.over.reverse();
            self.at.reverse();
            self.gains.reverse();
            self.smallness.reverse();
        }
        self
    }
}

#[derive(Debug)]
struct Tracked {
    key: ([BodyId; 2], u32),
    contact: Option<ContactId>,
    /// Seconds since the start of the last frame in which it was seen.
    unseen: f32,
    closing: f32,
    /// The way that counts as forwards over each body.
    headings: [Vec3; 2],
}

/// Turns each frame's list of touches into impacts, and contacts that begin, change and end.
/// It never allocates after it is made.
#[derive(Debug)]
pub struct Tracker {
    /// m/s of closing below which there is no impact. Default 0.05.
    pub least_impact_speed: f32,
    /// Seconds for which a contact outlives a gap in the reports. Default 0.02.
    pub patience: f32,
    /// Radians. A travelling contact that meets an edge shallower than this makes no impact, so
    /// that a faceted shape rolls as the smooth one would. Default 0.3.
    pub facet_angle: f32,
    /// In order of key.
    tracked: Vec<Tracked>,
}

impl Tracker {
    /// A tracker with room for this many contacts. Touches beyond that are ignored.
    pub fn new(room: usize) -> Self {
        Self {
            least_impact_speed: 0.05,
            patience: 0.02,
            facet_angle: 0.3,
            tracked: Vec::with_capacity(room),
        }
    }

    /// Tells `scene` about one physics frame that lasted `seconds`.
    /// Go on listing bodies that rest on each other, since that is what damps them.
    /// A frame that took no time, as in a paused game, changes nothing.
    pub fn frame(
        &mut self,
        scene: &mut Scene,
        seconds: f32,
        touches: impl IntoIterator<Item = Touch>,
    ) {
        if seconds.is_nan() || seconds <= 0.0 {
            return;
        }
        for touch in touches {
            self.touch(scene, seconds, touch.ordered());
        }
        self.tracked.retain_mut(|tracked| {
            let gone = tracked.unseen > self.patience;
            if tracked.unseen > 0.0 {
                tracked.closing = 0.0;
            }
            tracked.unseen += seconds;
            if let Some(contact) = tracked.contact.filter(|_| gone) {
                scene.release_contact(contact);
            }
            !gone
        });
    }

    fn touch(&mut self, scene: &mut Scene, seconds: f32, touch: Touch) {
        let Touch {
            bodies,
            speeds,
            impulse,
            delay,
            at,
            gains,
            ..
        } = touch;
        let key = (bodies, touch.feature);
        let found = self
            .tracked
            .binary_search_by_key(&key, |tracked| tracked.key);
        let (Ok(index) | Err(index)) = found;
        if found.is_err() {
            if self.tracked.len() == self.tracked.capacity() {
                return;
            }
            let new = Tracked {
                key,
                contact: None,
                unseen: 0.0,
                closing: 0.0,
                headings: [Vec3::ZERO; 2],
            };
            self.tracked.insert(index, new);
        }
        let tracked = &mut self.tracked[index];
        let over =
            [0, 1].map(|side| signed_speed(speeds.over[side].into(), &mut tracked.headings[side]));

        let travel = if found.is_ok() {
            over[0].abs().max(over[1].abs())
        } else {
            0.0
        };
        // An engine may take several frames over one collision, each slower than the last.
        let least = self
            .least_impact_speed
            .max(travel * self.facet_angle.sin())
            .max(1.5 * tracked.closing);
        (tracked.unseen, tracked.closing) = (0.0, speeds.normal);
        if speeds.normal > least {
            scene.impact(
                bodies,
                Impact {
                    delay,
                    at,
                    gains,
                    ..Impact::new(speeds.normal, speeds.slip, impulse)
                },
            );
            // This frame's impulse has been heard as the hit, so it is no load on a contact.
            return;
        }
        let contact = Contact {
            at,
            gains,
            smallness: touch.smallness,
            ..Contact::new(over, speeds.slip, impulse / seconds)
        };
        match tracked.contact {
            Some(id) => scene.update_contact(id, contact),
            None => tracked.contact = scene.begin_contact(bodies, contact).ok(),
        }
    }
}

/// The speed along a path that may curve. It changes sign when the contact turns back.
fn signed_speed(velocity: Vec3, heading: &mut Vec3) -> f32 {
    let sign = if velocity.dot(*heading) < 0.0 {
        -1.0
    } else {
        1.0
    };
    if let Some(direction) = velocity.try_normalize() {
        *heading = sign * direction;
    }
    sign * velocity.length()
}
