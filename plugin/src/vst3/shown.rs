//! Values that a host has shown the controller, and has yet to send with a block.
//!
//! During automation these lag behind the blocks, so the sound must not follow them. But a state
//! that is saved before the next block must hold them.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::SeqCst;

use crate::instance::{Knob, Knobs};

#[derive(Default)]
pub(super) struct Shown {
    shares: [AtomicU64; Knob::COUNT],
    /// A bit for each knob that has one.
    waiting: AtomicU64,
}

impl Shown {
    pub(super) fn set(&self, knob: Knob, share: f64) {
        self.shares[knob.index()].store(share.to_bits(), SeqCst);
        self.waiting.fetch_or(1 << knob.index(), SeqCst);
    }

    pub(super) fn get(&self, knob: Knob) -> Option<f64> {
        let is_waiting = self.waiting.load(SeqCst) >> knob.index() & 1 == 1;
        is_waiting.then(|| f64::from_bits(self.shares[knob.index()].load(SeqCst)))
    }

    /// Moves the knobs to them.
    pub(super) fn settle(&self, knobs: &Knobs) {
        for knob in Knob::all() {
            self.get(knob)
                .into_iter()
                .for_each(|share| knobs.set(knob, share));
        }
        self.forget();
    }

    pub(super) fn forget(&self) {
        self.waiting.store(0, SeqCst);
    }
}
