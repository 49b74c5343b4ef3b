//! What OSC messages do.
//!
//! `/set/NAME.KEY value`, `/trigger/NAME [strength]`, `/note key velocity`, `/run on` and
//! `/silence` act directly, as do those under `/cymatic`, which step the setlist and set the master
//! volume. Any other address is a control of the role `osc`.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use cymatic_instruments::setlist::controls::{NEXT, PREVIOUS};
use cymatic_lattice::{Event, Id, Instrument, Note};

use super::binding::Binding;
use super::plugged::Presence;
use super::{Router, pattern};
use crate::{Rig, Travel};

/// Past the sixteen of MIDI, so that notes from both can be held at once.
const CHANNEL: u8 = 17;

/// The most bytes in a control's name, or in a pattern.
const LONGEST_NAME: usize = 100;
const LONGEST_PATTERN: usize = 256;

/// Only a pattern that begins with this reaches what is under it, so that `//*` changes no preset.
const PLAYER: &str = "/cymatic/";
const PLAYER_ADDRESSES: [&str; 4] = [
    "/cymatic/setlist/next",
    "/cymatic/setlist/previous",
    "/cymatic/setlist/preset",
    "/cymatic/master/volume",
];

#[derive(Default)]
pub(super) struct Addresses {
    /// Every parameter and part.
    known: HashSet<Id>,
    /// The addresses that act directly, for patterns to match.
    direct: Vec<String>,
    /// The addresses of the controls that are mapped.
    mapped: Vec<String>,
}

impl Addresses {
    pub(super) fn of(instrument: &Instrument, bindings: &[Binding]) -> Self {
        let parameters = instrument.parameters();
        let parameters = parameters.iter().map(|parameter| &parameter.address);
        let names = instrument.names().into_iter().map(|(_, name)| Id::of(name));
        let fired = instrument
            .exciters
            .iter()
            .filter(|exciter| exciter.kind.is_triggered());
        let mut direct = Vec::from(["/note", "/run", "/silence"].map(String::from));
        direct.extend(parameters.clone().map(|address| format!("/set/{address}")));
        direct.extend(fired.map(|exciter| format!("/trigger/{}", exciter.name)));
        let controls = bindings.iter().flat_map(Binding::controls);
        let address =
            |control: &String| Some(format!("/{}", control.to_lowercase().strip_prefix("osc.")?));
        Self {
            known: names
                .chain(parameters.map(|address| Id::of(address)))
                .collect(),
            direct,
            mapped: controls.filter_map(address).collect(),
        }
    }

    /// What a pattern stands for in a message of so many numbers. An address that is there as it
    /// is written is no pattern.
    fn matching(&self, address: &str, numbers: usize) -> BTreeSet<String> {
        if !pattern::is_pattern(address) || address.len() > LONGEST_PATTERN {
            return BTreeSet::new();
        }
        // Several numbers move the controls `…/1`, `…/2` and so on.
        let mapped = self.mapped.iter().filter_map(|control| match numbers {
            0 | 1 => Some(control.as_str()),
            _ => Some(
                control
                    .rsplit_once('/')
                    .filter(|(_, last)| last.parse::<usize>().is_ok())?
                    .0,
            ),
        });
        let player = PLAYER_ADDRESSES.into_iter();
        let all = (self.direct.iter().map(String::as_str).chain(mapped))
            .chain(player.filter(|_| address.starts_with(PLAYER)));
        if all.clone().any(|own| Id::of(own) == Id::of(address)) {
            return BTreeSet::new();
        }
        let mut found: BTreeSet<_> = all
            .filter(|own| pattern::matches(address, own))
            .map(String::from)
            .collect();
        // Firing them all as well would fire some twice.
        if pattern::matches(address, "/trigger") {
            found.retain(|own| !own.starts_with("/trigger/"));
            found.insert("/trigger".into());
        }
        found
    }
}

impl Router {
    /// Acts on one message. None if it makes no sense.
    pub(super) fn osc(
        &mut self,
        presence: &Arc<Presence>,
        address: &str,
        numbers: &[f64],
        now: f64,
    ) -> Option<()> {
        let matching = self.addresses.matching(address, numbers.len());
        if matching.is_empty() {
            return self.osc_at(presence, address, numbers, now);
        }
        let acted = matching
            .iter()
            .filter_map(|address| self.osc_at(presence, address, numbers, now));
        (acted.count() > 0).then_some(())
    }

    fn osc_at(
        &mut self,
        presence: &Arc<Presence>,
        address: &str,
        numbers: &[f64],
        now: f64,
    ) -> Option<()> {
        let path = address.strip_prefix('/')?;
        let (verb, name) = path.split_once('/').unwrap_or((path, ""));
        let is_known = self.addresses.known.contains(&Id::of(name));
        let is_player = PLAYER_ADDRESSES.contains(&address) && !self.maps(&format!("osc.{path}"));
        let step = |target| Event::Trigger {
            exciter: Some(Id::of(target)),
            strength: 1.0,
        };
        let event = match (verb, name, numbers) {
            _ if is_player => match (name, numbers) {
                ("master/volume", &[value @ 0.0..=1.0]) => Event::Set {
                    parameter: Id::of(Rig::VOLUME),
                    value,
                },
                // A button's release.
                (_, [0.0]) => return Some(()),
                ("setlist/next", [] | [_]) => step(NEXT),
                ("setlist/previous", [] | [_]) => step(PREVIOUS),
                ("setlist/preset", &[number @ 1.0..=128.0]) => Event::Program {
                    channel: 0,
                    program: number.round() as u8 - 1,
                },
                _ => return None,
            },
            ("set", _, &[value]) if is_known => Event::Set {
                parameter: Id::of(name),
                value,
            },
            // A button on a control surface also reports its release.
            ("trigger", _, [0.0]) => return Some(()),
            ("trigger", _, [] | [0.0..=4.0]) if name.is_empty() || is_known => Event::Trigger {
                exciter: (!name.is_empty()).then(|| Id::of(name)),
                strength: numbers.first().map_or(1.0, |&strength| strength as f32),
            },
            ("note", "", &[pitch @ 0.0..=127.0, velocity @ 0.0..=1.0]) => {
                let note = Note {
                    channel: CHANNEL,
                    key: pitch.round() as u8,
                };
                match velocity as f32 {
                    0.0 => Event::NoteOff { note },
                    velocity => Event::NoteOn {
                        note,
                        pitch,
                        velocity,
                    },
                }
            }
            ("run", "", &[on]) => Event::Run(on != 0.0),
            ("run", "", []) => Event::Run(true),
            ("silence", "", [] | [_]) => Event::Silence,
            ("set" | "trigger" | "note" | "run" | "silence" | "", ..) => return None,
            _ => return self.osc_control(presence, path, numbers, now),
        };
        (self.send)(event);
        Some(())
    }

    /// A button with no numbers, a fader with one, and a pad with several: `xy/1`, `xy/2`.
    fn osc_control(
        &mut self,
        presence: &Arc<Presence>,
        name: &str,
        numbers: &[f64],
        now: f64,
    ) -> Option<()> {
        if name.len() > LONGEST_NAME || name.contains(char::is_control) {
            return None;
        }
        let mut read =
            |name: &str, travel, value| _ = self.read(presence, name, travel, value, now);
        match numbers {
            [] => {
                read(name, Travel::Button, 1.0);
                read(name, Travel::Button, 0.0);
            }
            [value] => read(name, Travel::OneSided, *value),
            _ => {
                for (number, value) in (1..).zip(numbers) {
                    read(&format!("{name}/{number}"), Travel::OneSided, *value);
                }
            }
        }
        Some(())
    }
}
