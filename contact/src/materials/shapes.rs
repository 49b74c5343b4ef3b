//! The modes of simple shapes, from which the materials are voiced.

use std::f32::consts::PI;

use crate::block::noise_from;
use crate::{Band, ModalTable, Mode};

/// Frequency ratios of a rectangular plate on simple supports: m² + (n × aspect)².
pub(super) fn plate(aspect: f32, count: usize) -> Vec<f32> {
    let orders = (1..=12).flat_map(|m| (1..=12).map(move |n| (m as f32, n as f32)));
    lowest(orders.map(|(m, n)| m * m + (n * aspect).powi(2)), count)
}

/// Of a ring that bends in its plane, as a cup or a bowl does: n (n² - 1) / √(n² + 1).
/// No real one is round, so each is a pair `split` apart, which beats. A second family, `overtone`
/// times higher, has a nodal circle.
pub(super) fn shell(split: f32, overtone: f32, count: usize) -> Vec<f32> {
    let ring = (2..14)
        .map(|n| n as f32)
        .map(|n| n * (n * n - 1.0) / (n * n + 1.0).sqrt());
    let families =
        ring.flat_map(|ratio| [ratio, ratio * (1.0 + split), ratio.hypot(2.683 * overtone)]);
    lowest(families, count)
}

/// Of a solid block, whose modes crowd together as those of a room do.
pub(super) fn block(count: usize) -> Vec<f32> {
    let orders = (1..125).map(|i| [i % 5, i / 5 % 5, i / 25].map(|order| order as f32));
    lowest(
        orders.map(|[l, m, n]| l.hypot(1.37 * m).hypot(1.93 * n)),
        count,
    )
}

fn lowest(ratios: impl Iterator<Item = f32>, count: usize) -> Vec<f32> {
    let mut ratios = Vec::from_iter(ratios);
    ratios.sort_by(f32::total_cmp);
    ratios
        .iter()
        .take(count)
        .map(|ratio| ratio / ratios[0])
        .collect()
}

/// How a substance rings.
#[derive(Clone, Copy)]
pub(super) struct Voicing {
    /// Hz of the lowest mode or band.
    pub(super) pitch: f32,
    /// The decay rate is `drag` + π × `loss` × frequency: `loss` is the loss factor.
    pub(super) drag: f32,
    pub(super) loss: f32,
    /// Amplitudes go as frequency to this power.
    pub(super) tilt: f32,
    /// The root of the sum of the squared amplitudes.
    pub(super) level: f32,
}

impl Voicing {
    /// Up to 64 modes, at these ratios. Strengths and decays vary, as they do with where a body is hit.
    pub(super) fn modes(self, ratios: &[f32]) -> ModalTable {
        self.voice(ratios, 1.0).collect()
    }

    /// Bands an octave apart.
    pub(super) fn bands(self, count: usize) -> Vec<Band> {
        let ratios = Vec::from_iter((0..count).map(|octave| (octave as f32).exp2()));
        self.voice(&ratios, 0.0).map(Band::from).collect()
    }

    fn voice(self, ratios: &[f32], variety: f32) -> impl Iterator<Item = Mode> {
        let chance = noise_from(self.pitch as u32 * 977);
        let vary = move |i: usize, salt: usize| variety * chance[2 * i + salt];
        let weight = move |i: usize| ratios[i].powf(self.tilt) * (1.0 + 0.6 * vary(i, 0));
        let total = (0..ratios.len())
            .map(|i| weight(i).powi(2))
            .sum::<f32>()
            .sqrt();
        ratios.iter().enumerate().map(move |(i, ratio)| Mode {
            frequency: self.pitch * ratio,
            damping: (self.drag + PI * self.loss * self.pitch * ratio) * (1.0 + 0.3 * vary(i, 1)),
            // Mixed signs keep the modes from piling up in one click, or one thump under a slow push.
            amplitude: self.level * weight(i) / total
                * if variety > 0.0 && i % 3 == 1 {
                    -1.0
                } else {
                    1.0
                },
        })
    }
}
