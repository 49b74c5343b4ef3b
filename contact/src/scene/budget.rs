//! Keeps the work in a block within a budget, by leaving out what is least audible.

use super::{ContactId, ResonatorId, Scene};

/// What a moving contact costs, in modes.
const CONTACT_COST: usize = 48;

/// Seconds over which a resonator gathers a contact's force, roughly.
const GATHERING: f32 = 5e-4;

/// What was dropped must be this much louder than a rival to come back, so that the two do not flutter.
const HYSTERESIS: f32 = 2.0;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Claimant {
    Resonator(ResonatorId),
    Contact(ContactId),
}

pub(super) struct Claim {
    claimant: Claimant,
    audibility: f32,
    cost: usize,
}

impl Scene {
    /// Marks resonators as dropped from this block, and contacts from the next.
    pub(super) fn keep_to_budget(&mut self) {
        let parts = &mut self.parts;
        let handicap = |dropped: &mut bool| {
            if std::mem::take(dropped) {
                1.0 / HYSTERESIS
            } else {
                1.0
            }
        };
        self.claims.clear();
        for (id, slot) in parts.resonators.iter_mut() {
            let (audibility, cost) = (handicap(&mut slot.dropped), slot.resonator.cost());
            if cost > 0 {
                self.claims.push(Claim {
                    claimant: Claimant::Resonator(id),
                    audibility,
                    cost,
                });
            }
        }
        for (id, (_, voice)) in &mut self.contacts {
            if voice.dropped || !voice.is_silent() {
                let audibility = handicap(&mut voice.dropped);
                self.claims.push(Claim {
                    claimant: Claimant::Contact(id),
                    audibility,
                    cost: CONTACT_COST,
                });
            }
        }
        self.cost = self.claims.iter().map(|claim| claim.cost).sum();
        if self.cost <= self.budget {
            return;
        }

        for claim in &mut self.claims {
            claim.audibility *= match claim.claimant {
                Claimant::Resonator(id) => {
                    let slot = &parts.resonators[id];
                    let speaker = slot
                        .speaker
                        .and_then(|body| parts.bodies.get_mut(body).ok());
                    slot.resonator.loudness() * speaker.map_or(0.0, |body| body.nearness())
                }
                Claimant::Contact(id) => {
                    let (pair, voice) = &self.contacts[id];
                    voice.strength(parts.surfaces_of(&parts.meeting(*pair)))
                        * GATHERING
                        * parts.audibility_of(*pair)
                }
            };
        }
        self.claims.sort_unstable_by(|a, b| {
            a.audibility
                .total_cmp(&b.audibility)
                .then(a.claimant.cmp(&b.claimant))
        });
        for claim in &self.claims {
            if self.cost <= self.budget {
                break;
            }
            self.cost -= claim.cost;
            match claim.claimant {
                Claimant::Resonator(id) => parts.resonators[id].dropped = true,
                Claimant::Contact(id) => self.contacts[id].1.dropped = true,
            }
        }
    }
}
