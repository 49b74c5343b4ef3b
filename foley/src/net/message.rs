//! What performers say to each other: one value in each binary WebSocket message, in postcard.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Form;
use super::connection::MALFORMED;
use crate::Scene;
use crate::performance::{Action, Order};
use crate::world::{Snapshot, World};

/// Changes with the messages, the scene's fields, or anything that alters the physics.
pub(crate) const PROTOCOL: u32 = 2;

pub(super) type Nonce = [u8; 16];
pub(super) type Proof = [u8; 32];

/// In the order of a conversation.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Message {
    Challenge {
        protocol: u32,
        nonce: Nonce,
    },
    /// The guest's proof of the key, and its own challenge.
    Answer {
        proof: Proof,
        nonce: Nonce,
    },
    /// The host's proof of the key.
    Admitted(Proof),
    Refused(String),
    /// Sent back at once, which measures the latency.
    Echo,
    Welcome(Box<Welcome>),
    /// One for each tick.
    Part(Part),
    /// The host is there, but has not started.
    Idle,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Welcome {
    pub(crate) player: u8,
    pub(crate) form: Form,
    /// In ticks.
    pub(crate) delay: u16,
    pub(crate) tick: u32,
    pub(crate) scene: Scene,
    pub(crate) snapshot: Snapshot,
}

/// What one side adds to one tick.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Part {
    pub(crate) orders: Vec<Order>,
    /// Of the sender's world, when it made this.
    pub(crate) checksum: Option<u32>,
}

impl Welcome {
    /// The host's world, if it makes sense.
    pub(crate) fn world(self) -> Result<World, String> {
        let checked = self.scene.check();
        checked.map_err(|error| format!("the host's scene is faulty: {error}"))?;
        World::restore(Arc::new(self.scene), self.snapshot).ok_or(MALFORMED.into())
    }
}

impl Part {
    pub(super) fn new(player: u8, outbox: &mut Vec<Action>, world: &World) -> Self {
        let orders = outbox
            .drain(..)
            .map(|action| Order { player, action })
            .collect();
        Self {
            orders,
            checksum: Some(world.checksum()),
        }
    }
}
