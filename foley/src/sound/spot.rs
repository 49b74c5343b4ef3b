//! Where on an object its sound comes from.
//!
//! A voice is heard from where it was last driven hardest. A floor has several voices, so that
//! things that land far apart on it are each heard from their own place.

use rapier3d::math::Vector;

/// The share of its hold on a spot that a touch keeps from one tick to the next.
const KEPT: f32 = 0.9;
/// Ticks since it was driven, within which a spot is being followed, and after which it is free.
const BUSY: u32 = 8;
const FREE: u32 = 100;

#[derive(Clone, Copy)]
pub(super) struct Spot {
    /// In its object's own frame.
    pub(super) place: Vector,
    weight: f32,
    idle: u32,
}

impl Default for Spot {
    fn default() -> Self {
        Self {
            place: Vector::ZERO,
            weight: 0.0,
            idle: u32::MAX,
        }
    }
}

impl Spot {
    /// Draws it towards a touch, in proportion to the energy of that.
    pub(super) fn drive(&mut self, place: Vector, energy: f32) {
        self.weight += energy;
        self.place += (place - self.place) * (energy / self.weight.max(f32::MIN_POSITIVE));
        self.idle = 0;
    }

    /// Moves on by a tick, and says whether it has been driven since the last.
    pub(super) fn age(&mut self) -> bool {
        let idle = self.idle;
        self.idle = idle.saturating_add(1);
        self.weight *= if idle < FREE { KEPT } else { 0.0 };
        idle == 0
    }
}

/// Which of an object's spots sounds a touch at `place`. `last` is the one that the same pair had,
/// and `reach` the distance within which two places are heard as one.
pub(super) fn choose(
    spots: impl Iterator<Item = (usize, Spot)> + Clone,
    last: Option<usize>,
    place: Vector,
    reach: f32,
) -> Option<usize> {
    let distance = |spot: &Spot| spot.place.distance(place);
    let is_followed = |&(index, spot): &(usize, Spot)| {
        Some(index) == last && spot.idle < BUSY && distance(&spot) < 3.0 * reach
    };
    let nearest = spots
        .clone()
        .min_by(|a, b| distance(&a.1).total_cmp(&distance(&b.1)));
    let chosen = (spots.clone().find(is_followed))
        .or(nearest.filter(|(_, spot)| distance(spot) < reach))
        .or_else(|| {
            spots
                .max_by_key(|(_, spot)| spot.idle)
                .filter(|(_, spot)| spot.idle > FREE)
        })
        .or(nearest);
    chosen.map(|(index, _)| index)
}
