//! Decides which mic or tool each role feels, and which devices may move for it.

use cymatic_lattice::{Id, Instrument};

use super::Router;
use crate::force::{Route, Source};
use crate::{Feel, Permission, lock};

/// The gain of feedback that the instrument did not ask for.
const UNASKED_GAIN: f32 = 0.5;

impl Router {
    pub(super) fn route_force(&mut self, instrument: &Instrument) {
        let mic_source = if instrument.tools.is_empty() {
            Source::Mic
        } else {
            Source::MicBesideTools
        };
        let is_tool = |name: &str| {
            instrument
                .tools
                .iter()
                .any(|tool| Id::of(&tool.name) == Id::of(name))
        };
        let own = instrument.feedback.iter().map(|feedback| Route {
            signal: Id::of(&feedback.from),
            source: if is_tool(&feedback.from) {
                Source::Tool
            } else {
                mic_source
            },
            role: Id::of(&feedback.to),
            gain: 10f32.powf(feedback.gain as f32 / 20.0),
        });
        let mut routes: Vec<_> = own.collect();
        self.route_tools(instrument, &mut routes);
        let (first, last) = (instrument.mics.first(), instrument.mics.last());
        let hands = [("stick", first), ("stick2", last), ("mouse", first)];
        let hands = hands.map(|(role, mic)| (Id::of(role), mic));
        let hands = hands.into_iter().filter(|_| instrument.feedback.is_empty());
        let shakers = self.rig.shakers.iter().map(|shaker| (shaker.role, first));
        for (role, mic) in hands.chain(shakers) {
            if let Some(mic) = mic.filter(|_| routes.iter().all(|route| route.role != role)) {
                routes.push(Route {
                    signal: Id::of(&mic.name),
                    source: mic_source,
                    role,
                    gain: UNASKED_GAIN,
                });
            }
        }
        routes.retain(|_| self.has_force);
        let is_asked = |role| {
            let mut own = instrument.feedback.iter();
            own.any(|feedback| Id::of(&feedback.to) == role && !feedback.weak_only)
        };
        let roles = routes.iter().map(|route| route.role);
        self.felt = roles.map(|role| (role, is_asked(role))).collect();
        // A motor that must stop does so before its lane carries anything new.
        self.aim_force();
        self.lanes.route(&routes, instrument.rate);
    }

    /// Tells each device's pump which role it feels, and the player why one feels nothing.
    pub(super) fn aim_force(&mut self) {
        let mut kept_still = Vec::new();
        for device in &mut self.plugged {
            let Some(entry) = &device.entry else { continue };
            let (role, hardware) = (Id::of(&entry.role), &device.hardware);
            let (permission, is_asked) = (entry.permission(hardware), self.felt.get(&role));
            let may_move = match permission {
                Permission::Weak | Permission::TurnedOn => true,
                Permission::WhenAsked => is_asked == Some(&true),
                Permission::TurnedOff => false,
            };
            // Rumble would switch a DualSense's shakers off.
            let is_shaken = hardware.feel == Some(Feel::Rumble)
                && self.rig.shakers.iter().any(|shaker| shaker.role == role);
            let feeling = (may_move && !is_shaken).then(|| (role, entry.limits(hardware)));
            *lock(&device.presence.feeling) = feeling;

            let is_withheld = permission == Permission::WhenAsked && is_asked == Some(&false);
            if is_withheld && hardware.feel.is_some() && !device.is_explained {
                device.is_explained = true;
                kept_still.push(hardware.name.clone());
            }
        }
        for name in kept_still {
            self.notice(format!(
                "{name} gets no force, as its motor may be strong enough to hurt; \
                 `cymatic devices` says how to turn it on"
            ));
        }
    }
}
