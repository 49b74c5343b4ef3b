//! Rounds samples to whole numbers with triangular dither, so that a dying note ends in a steady,
//! faint hiss and not in distortion (Lipshitz, Wannamaker and Vanderkooy, 1992).

use super::Bits;

pub(super) struct Dither {
    full_scale: f64,
    count: u64,
}

impl Dither {
    pub(super) fn new(bits: Bits) -> Self {
        Self {
            full_scale: f64::from(1_u32 << (bits as u32 - 1)),
            count: 0,
        }
    }

    /// A sample that needs no rounding gets no noise, so silence stays silent and a copy is exact.
    pub(super) fn round(&mut self, sample: f32) -> i32 {
        self.count += 1;
        let exact = f64::from(sample) * self.full_scale;
        let noise = if exact.fract() == 0.0 {
            0.0
        } else {
            self.noise(sample)
        };
        (exact + noise)
            .round()
            .clamp(-self.full_scale, self.full_scale - 1.0) as i32
    }

    /// From -1 to 1. It is a hash (SplitMix64) of the sample and its place, so the same sound gives
    /// the same file, while the noise in different stems does not add up in step.
    fn noise(&self, sample: f32) -> f64 {
        let mut hash = self.count.wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ u64::from(sample.to_bits());
        hash = (hash ^ hash >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        hash = (hash ^ hash >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        hash ^= hash >> 31;
        (f64::from(hash as u32) - f64::from((hash >> 32) as u32)) / f64::from(u32::MAX)
    }
}
