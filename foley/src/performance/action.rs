//! Everything that can change a world. Worlds that follow the same orders stay the same.

use serde::{Deserialize, Serialize};

use super::history::Step;
use crate::{Edit, Gesture};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Action {
    Gesture {
        hand: u8,
        gesture: Gesture,
    },
    Edit {
        edits: Vec<Edit>,
        step: Step,
    },
    /// Puts everything back where it starts.
    Restart,
    /// Builds the world again from its snapshot, as a performer who has just joined did.
    Rebuild,
    /// Lets go of whatever this player holds.
    Leave,
}

/// An action, and whose it is. The host is player 0.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Order {
    pub(crate) player: u8,
    pub(crate) action: Action,
}
