//! From partials to a table, which has signs but no phases.
//!
//! Close partials often cancel, as in a soft attack. Started in phase, they would add up to a click.

use super::partial::Partial;
use crate::{ModalTable, Mode};

/// Partials with more [likeness](Partial::likeness) than this shape each other.
const ALIKE: f64 = 0.02;

/// 1/s: a mode that dies faster than this belongs to the attack.
const ATTACK: f32 = 60.0;

/// The modes of partials that were fitted to `length` samples, in order of energy.
pub(super) fn dropped(mut partials: Vec<Partial>, length: usize, rate: f64) -> ModalTable {
    partials.sort_by(|a, b| b.energy(length).total_cmp(&a.energy(length)));
    // Each partial, with what the table makes of it.
    let mut pairs = Vec::<(Partial, Partial)>::new();
    let mut modes = Vec::new();
    for partial in partials {
        let mut mode = partial.mode(rate);
        let struck = Partial::struck(&mode, rate);
        let near = pairs
            .iter()
            .filter(|(other, _)| partial.likeness(other, length) > ALIKE);
        let agreement = near.map(|(fitted, made)| {
            partial.shared_energy(fitted, length) * struck.shared_energy(made, length)
        });
        if agreement.sum::<f64>() < 0.0 {
            mode.amplitude = -mode.amplitude;
        }
        pairs.push((partial, Partial::struck(&mode, rate)));
        modes.push(mode);
    }
    let tamed = |(mode, (partial, _)): (Mode, &(Partial, Partial))| Mode {
        amplitude: mode.amplitude * attack_gain(&mode, partial, &pairs, rate),
        ..mode
    };
    modes.into_iter().zip(&pairs).map(tamed).collect()
}

/// Turns a mode of the attack down by any excess of energy that it and its neighbours still have.
fn attack_gain(mode: &Mode, partial: &Partial, pairs: &[(Partial, Partial)], rate: f64) -> f32 {
    if mode.damping <= ATTACK {
        return 1.0;
    }
    let lifetime = (rate / f64::from(mode.damping)) as usize + 1;
    let near = pairs
        .iter()
        .filter(|(other, _)| partial.likeness(other, lifetime) > 0.1);
    let (fitted, made): (Vec<_>, Vec<_>) = near.copied().unzip();
    let energy = |group: &[Partial]| {
        let with_all = |a: &Partial| {
            group
                .iter()
                .map(|b| a.shared_energy(b, lifetime))
                .sum::<f64>()
        };
        group.iter().map(with_all).sum::<f64>()
    };
    (energy(&fitted) / energy(&made)).clamp(0.0, 1.0) as f32
}
