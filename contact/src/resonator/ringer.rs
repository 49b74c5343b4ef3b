//! One running copy of a resonator, which wakes on input and sleeps when quiet.

use super::diffuse::Diffuse;
use super::lattice::Lattice;
use super::modal::ModalBank;
use super::{Timbre, Tuning};
use crate::Error;
use crate::block::{Aligned, Block, SILENCE, add, add_ramped};

/// The envelope below which a resonator sleeps: 94 dB under full scale.
pub(super) const QUIET: f32 = 2e-5;

/// What a diffuse resonator costs, in modes.
const DIFFUSE_COST: usize = 64;

pub(super) enum Model {
    Banks(ModalBank, Option<Box<Diffuse>>),
    Lattice(Box<Lattice>),
}

impl Model {
    pub(super) fn banks(timbre: &Timbre) -> Self {
        let diffuse = (!timbre.bands.is_empty()).then(|| Box::new(Diffuse::new(&timbre.bands)));
        Self::Banks(ModalBank::new(timbre), diffuse)
    }
}

pub(super) struct Ringer {
    /// The impulse that arrives in each sample of this block.
    input: Aligned<Block>,
    /// The largest of them, roughly, and where it lands.
    strongest: f32,
    at: [f32; 3],
    model: Model,
    tuned: Option<Tuning>,
    /// The envelope at the end of the last block; 0 when asleep.
    level: f32,
}

impl Ringer {
    pub(super) fn new(model: Model) -> Self {
        Self {
            model,
            input: Aligned(SILENCE),
            strongest: 0.0,
            at: [0.5; 3],
            tuned: None,
            level: 0.0,
        }
    }

    /// A copy at rest. `timbre` is what any banks were made from.
    pub(super) fn twin(&self, timbre: &Timbre, rate: f32) -> Result<Self, Error> {
        Ok(Self::new(match &self.model {
            Model::Banks(..) => Model::banks(timbre),
            Model::Lattice(lattice) => {
                Model::Lattice(Box::new(Lattice::new(&lattice.instrument, rate as u32)?))
            }
        }))
    }

    pub(super) fn seed(&mut self, seed: u64) {
        if let Model::Banks(_, Some(diffuse)) = &mut self.model {
            diffuse.seed(seed);
        }
    }

    /// Adds input whose largest sample is `peak`, both multiplied by `gain`.
    pub(super) fn drive(&mut self, input: &Block, peak: f32, gain: f32, at: [f32; 3]) {
        add(&mut self.input, input, gain);
        if peak * gain.abs() > self.strongest {
            (self.strongest, self.at) = (peak * gain.abs(), at);
        }
    }

    pub(super) fn is_awake(&self) -> bool {
        let stopping = matches!(&self.model, Model::Lattice(lattice) if lattice.is_stopping());
        self.level > 0.0 || self.strongest > 0.0 || stopping
    }

    /// How loud it is, or is about to be.
    pub(super) fn loudness(&self) -> f32 {
        self.level + self.input.iter().map(|impulse| impulse.abs()).sum::<f32>()
    }

    pub(super) fn tune(&mut self, tuning: Tuning, rate: f32) {
        if self.tuned.replace(tuning) == Some(tuning) {
            return;
        }
        match &mut self.model {
            Model::Lattice(lattice) => lattice.tune(&tuning),
            Model::Banks(modal, diffuse) => {
                modal.tune(&tuning, rate);
                diffuse
                    .iter_mut()
                    .for_each(|diffuse| diffuse.tune(&tuning, rate));
            }
        }
    }

    pub(super) fn cost(&self) -> usize {
        match &self.model {
            _ if !self.is_awake() => 0,
            Model::Lattice(lattice) => lattice.cost(),
            Model::Banks(modal, diffuse) => {
                modal.active() + diffuse.as_ref().map_or(0, |_| DIFFUSE_COST)
            }
        }
    }

    /// Writes one block, and says whether it did. If it is `dropped` or quiet, the block fades out.
    pub(super) fn process(&mut self, output: &mut Block, dropped: bool, rate: f32) -> bool {
        let sounds = match &mut self.model {
            Model::Lattice(lattice) if lattice.is_stopping() => {
                lattice.go_on_stopping();
                false
            }
            _ => self.level > 0.0 || (self.strongest > 0.0 && !dropped),
        };
        if sounds {
            let energy = match &mut self.model {
                Model::Lattice(lattice) => lattice.process(
                    &self.input,
                    (self.strongest > 0.0).then_some(self.at),
                    output,
                ),
                Model::Banks(modal, diffuse) => {
                    if self.strongest > 0.0 {
                        modal.aim(self.at);
                    }
                    modal.process(&self.input, output, rate)
                        + diffuse
                            .as_mut()
                            .map_or(0.0, |diffuse| diffuse.process(&self.input, output))
                }
            };
            self.level = energy.sqrt().max(f32::MIN_POSITIVE);
            if !energy.is_finite() {
                *output = SILENCE;
                self.sleep();
            } else if dropped || (self.level < QUIET && self.strongest == 0.0) {
                let sound = std::mem::replace(output, SILENCE);
                add_ramped(output, &sound, [1.0, 0.0]);
                self.sleep();
            }
        }
        if self.strongest > 0.0 {
            (*self.input, self.strongest) = (SILENCE, 0.0);
        }
        sounds
    }

    fn sleep(&mut self) {
        self.level = 0.0;
        match &mut self.model {
            Model::Lattice(lattice) => lattice.clear(),
            Model::Banks(modal, diffuse) => {
                modal.clear();
                diffuse.iter_mut().for_each(|diffuse| diffuse.clear());
            }
        }
    }
}
