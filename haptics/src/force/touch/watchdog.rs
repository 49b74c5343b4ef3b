//! Watches the energy that flows back to the hand, and takes away whatever gives more than it got.
//!
//! This is a passivity observer, after Hannaford and Ryu. Nothing tells it just how late a device is,
//! so it keeps an account for each of several delays, and believes the worst. It damps a surplus by
//! fading the force, which is safe at any delay. A dashpot is not, as it too would come late.

use std::collections::VecDeque;

/// How many delays are tried, evenly spaced from none to the longest.
const ACCOUNTS: usize = 4;
/// Seconds that the wait for a stick's next report, and for a motor's next update, add to its delay.
const SAMPLING: f32 = 0.007;
/// What flows back counts this many times over, so that a shake must die and not merely not grow.
const STRICTNESS: f32 = 1.3;
/// What an account may keep, as a multiple of the energy that is stored, and beside that, for a tremor.
const RESERVE: f32 = 1.5;
const FLOAT: f32 = 0.0001;
/// The time constant, in seconds, with which it forgets the rest.
const MEMORY: f32 = 0.1;
/// An overdraft below this is rounding.
const TRIFLE: f32 = 1e-6;
/// The seconds for which a surplus is acted on, which bridges the gaps between a stick's reports.
const ALARM: f32 = 0.02;
/// The time constant, in seconds, with which the force fades meanwhile.
const FADE: f32 = 0.05;
/// The seconds after that in which none comes back, as a shake would only be turning round.
const DOUBT: f32 = 0.1;
/// The work, in caps times travels, by which the hand wins back 63% of the force. Time alone wins
/// back none, so a stick that has come to rest stays there.
const EARNED: f32 = 0.03;

pub(super) struct Watchdog {
    /// Each recent force with its age, the newest first.
    forces: VecDeque<(f32, f32)>,
    /// What the hand has put in and not had back.
    accounts: [f32; ACCOUNTS],
    since_surplus: f32,
    /// The share of the force that is let through.
    trust: f32,
}

impl Default for Watchdog {
    fn default() -> Self {
        Self {
            forces: VecDeque::new(),
            accounts: [FLOAT; _],
            since_surplus: f32::INFINITY,
            trust: 1.0,
        }
    }
}

impl Watchdog {
    /// The share of a force that may be sent, with `stored` energy behind it, once a stick that is up to `delay`
    /// late has `moved` in `seconds`.
    pub(super) fn trust(
        &mut self,
        (force, stored): (f32, f32),
        moved: f32,
        delay: f32,
        seconds: f32,
    ) -> f32 {
        self.forces.iter_mut().for_each(|(_, age)| *age += seconds);
        self.since_surplus += seconds;
        let (longest, forgetting) = (delay + SAMPLING, 1.0 - (-seconds / MEMORY).exp());
        let mut spare = f32::INFINITY;
        for (index, account) in self.accounts.iter_mut().enumerate() {
            let delay = longest * index as f32 / (ACCOUNTS - 1) as f32;
            let acting = self.forces.iter().find(|(_, age)| *age > delay);
            let returned = acting.map_or(0.0, |(force, _)| force * moved);
            *account -= returned.max(STRICTNESS * returned);
            if *account < -TRIFLE {
                (*account, self.since_surplus) = (0.0, 0.0);
            }
            let forgotten = (*account - RESERVE * stored - FLOAT).max(0.0) * forgetting;
            *account -= forgotten;
            spare = spare.min(forgotten);
        }
        if self.since_surplus < ALARM {
            self.trust *= (-seconds / FADE).exp();
        } else if self.since_surplus > ALARM + DOUBT {
            self.trust += (1.0 - self.trust) * (spare / EARNED).min(1.0);
        }
        self.forces
            .truncate(self.forces.partition_point(|(_, age)| *age <= longest) + 1);
        self.forces.push_front((force, 0.0));
        self.trust
    }
}
