//! Short trial runs that find how loud each mic and each key is.

mod efforts;
mod keys;
mod loudness;
mod mics;
mod trial;

use std::collections::HashMap;

use super::prepared::Prepared;
use crate::voices::Regulation;
use crate::{Id, Mic, Senses, Simd};
use mics::USUAL_ENERGY;
use trial::Trial;

#[derive(Clone)]
pub(super) struct Levels {
    /// What each mic's reading is multiplied by.
    mics: HashMap<(Id, Senses), f64>,
    /// Joules in each body at its loudest.
    energies: HashMap<Id, f64>,
    pub(super) keys: Regulation,
}

impl Default for Levels {
    fn default() -> Self {
        Self {
            mics: HashMap::new(),
            energies: HashMap::new(),
            keys: Regulation::flat(1.0),
        }
    }
}

impl Levels {
    /// 0 for a mic that has had no trial yet.
    pub(super) fn mic(&self, mic: &Mic) -> f64 {
        self.mics
            .get(&(Id::of(&mic.name), mic.senses))
            .copied()
            .unwrap_or(0.0)
    }

    pub(super) fn energy(&self, body: Id) -> f64 {
        self.energies.get(&body).copied().unwrap_or(USUAL_ENERGY)
    }

    pub(super) fn measure(prepared: &Prepared, simd: Simd) -> Self {
        let (trial, instrument) = (Trial::new(prepared, simd), &prepared.instrument);
        let (mics, energies) = mics::level(&trial);
        let weight = |(mic, level): (&Mic, &f64)| level * 10.0_f64.powf(mic.gain / 20.0);
        let weights = Vec::from_iter(instrument.mics.iter().zip(&mics).map(weight));
        let regulate = |keys| keys::regulate(&trial, keys, &weights);
        Self {
            keys: prepared
                .keys
                .as_deref()
                .map_or(Regulation::flat(1.0), regulate),
            mics: instrument
                .mics
                .iter()
                .map(|mic| (Id::of(&mic.name), mic.senses))
                .zip(mics)
                .collect(),
            energies: prepared
                .plan
                .bodies
                .iter()
                .map(|body| body.id)
                .zip(energies)
                .collect(),
        }
    }
}
