//! What performers say to each other: one value in each binary WebSocket message, in postcard.

use serde::{Deserialize, Serialize};

use super::Form;
use crate::Scene;
use crate::performance::{Action, Order};
use crate::world::{Snapshot, World};

/// Changes with the messages, the scene's fields, or anything that alters the physics.
pub(super) const PROTOCOL: u32 = 1;

pub(super) type Nonce = [u8; 16];
pub(super) type Proof = [u8; 32];

/// In the order of a conversation.
#[derive(Debug, Serialize, Deserialize)]
pub(super) enum Message {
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
pub(super) struct Welcome {
    pub(super) player: u8,
    pub(super) form: Form,
    /// In ticks.
    pub(super) delay: u16,
    pub(super) tick: u32,
    pub(super) scene: Scene,
    pub(super) snapshot: Snapshot,
}

/// What one side adds to one tick.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Part {
    pub(super) orders: Vec<Order>,
    /// Of the sender's world, when it made this.
    pub(super) checksum: Option<u32>,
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
