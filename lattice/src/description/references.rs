//! Checks of the parts that name a parameter: macros, mappings, scalings and modulators.

use std::collections::HashMap;

use super::parameter::Parameter;
use super::{Instrument, KeyboardMode, Place};
use crate::{Error, Id};

/// Faults beyond this many are not worth the time to word.
const MOST_IDLE: usize = 64;

impl Instrument {
    /// Macros and mappings must name live parameters, and stay within their limits.
    pub(super) fn check_references(&self, parameters: &[Parameter]) -> Result<(), Error> {
        for (index, part) in self.macros.iter().enumerate() {
            if part.position.is_some_and(|it| !(0.0..=1.0).contains(&it)) {
                let cause = "`position` must be from 0 to 1";
                return Err(Error::new(self, Place::Macro(index), cause).at("position"));
            }
        }
        let by_id: HashMap<Id, &Parameter> = parameters
            .iter()
            .map(|known| (Id::of(&known.address), known))
            .collect();
        for (place, address, ends) in self.reaches() {
            let fail = |cause| Error::new(self, place, cause);
            let known = by_id
                .get(&Id::of(address))
                .ok_or_else(|| fail(self.no_such_parameter(address)))?;
            if known.declaration.smoothing.is_none() {
                return Err(fail(format!("`{address}` cannot change while playing")));
            }
            if matches!((place, known.place), (Place::Macro(_), Place::Macro(_))) {
                return Err(fail("a macro cannot move a macro".into()));
            }
            ends.iter()
                .try_for_each(|&end| known.declaration.check(end))
                .map_err(fail)?;
        }
        for (index, part) in self.scalings.iter().enumerate() {
            let fail = |(key, cause)| Error::new(self, Place::Scaling(index), cause).at(key);
            part.check_points().map_err(fail)?;
        }
        Ok(())
    }

    /// Finds a scaling or a modulator that names no parameter, which in a file is a slip.
    ///
    /// [`check`](Self::check) lets it pass and it does nothing, so that a program can take parts out
    /// of an instrument without knowing what shapes them.
    pub fn check_expression(&self) -> Result<(), Error> {
        let unknown = self.idle_expression().into_iter().find(|idle| idle.0);
        unknown.map_or(Ok(()), |idle| Err(idle.1))
    }

    /// Why each scaling or modulator that does nothing does so, and whether its parameter is unknown.
    pub(crate) fn idle_expression(&self) -> Vec<(bool, Error)> {
        let by_id = HashMap::<_, _>::from_iter(
            self.parameters()
                .into_iter()
                .map(|it| (Id::of(&it.address), it)),
        );
        let scaled = (0..)
            .map(Place::Scaling)
            .zip(self.scalings.iter().map(|part| &part.to));
        let modulated = (0..)
            .map(Place::Modulator)
            .zip(self.modulators.iter().map(|part| &part.to));
        let fault = |(place, address): (Place, &String)| {
            let known = by_id.get(&Id::of(address));
            Some((known.is_none(), self.aim_fault(place, address, known)?))
        };
        scaled
            .chain(modulated)
            .filter_map(fault)
            .take(MOST_IDLE)
            .collect()
    }

    /// What is wrong with aiming a scaling or a modulator at an address, if anything.
    pub(super) fn aim_fault(
        &self,
        by: Place,
        address: &str,
        known: Option<&Parameter>,
    ) -> Option<Error> {
        let cause = match known {
            Some(known) => format!("`{address}` {}", self.why_not_by_note(by, known)?),
            None => self.no_such_parameter(address),
        };
        Some(Error::new(self, by, cause).at("to"))
    }

    /// Why a scaling or a modulator cannot act on a parameter.
    fn why_not_by_note(&self, by: Place, known: &Parameter) -> Option<&'static str> {
        let is_fixed = known.declaration.smoothing.is_none();
        let is_shared = !matches!(known.place, Place::Join(_))
            && self.has_voices()
            && self
                .body_under(known.place)
                .is_some_and(|body| self.bodies[body].shared);
        let is_bound = self
            .keyboard
            .as_ref()
            .is_some_and(|it| it.mode == KeyboardMode::Keys);
        Some(match (by, known.place) {
            (_, Place::Macro(_) | Place::Effect) => "is the same for every note",
            (_, Place::Keyboard) if is_fixed => "is the same for every note",
            (Place::Modulator(_), _) if is_fixed => "cannot change while playing",
            (Place::Scaling(_), _) if is_fixed && is_bound => {
                "cannot change while playing, and bound keys share one instrument"
            }
            (Place::Scaling(_), _) if is_shared => {
                "belongs to a shared body, which is the same for every note"
            }
            _ => return None,
        })
    }

    /// Each parameter that a macro or a mapping moves, with the ends of its travel.
    pub(crate) fn reaches(&self) -> impl Iterator<Item = (Place, &str, [f64; 2])> {
        let macros = self.macros.iter().enumerate().flat_map(|(i, part)| {
            part.targets.iter().map(move |target| {
                (
                    Place::Macro(i),
                    target.parameter.as_str(),
                    [target.min, target.max],
                )
            })
        });
        let mappings = self.mappings.iter().enumerate();
        macros.chain(mappings.filter_map(|(i, part)| {
            part.reach()
                .map(|(address, ends)| (Place::Mapping(i), address, ends))
        }))
    }

    /// Says that an address is unknown, and what there is in its place.
    pub fn no_such_parameter(&self, address: &str) -> String {
        let part =
            |address: &str| Id::of(address.rsplit_once('.').map_or(address, |(name, _)| name));
        let lacks_keyboard = self.keyboard.is_none() && part(address) == Id::of("keyboard");
        if lacks_keyboard {
            return format!("there is no parameter `{address}` until a `[keyboard]` is added");
        }
        let is_unset =
            |body: &&crate::Body| Id::of(address) == Id::of(&format!("{}.treble_decay", body.name));
        if let Some(body) = self.bodies.iter().find(is_unset) {
            let name = &body.name;
            return format!(
                "there is no parameter `{address}` until `{name}` is given a `treble_decay`"
            );
        }
        let siblings = self
            .parameters()
            .into_iter()
            .map(|known| known.address)
            .filter(|known| part(known) == part(address));
        let mut known: Vec<_> = siblings.collect();
        if known.is_empty() {
            known = self
                .names()
                .iter()
                .take(24)
                .map(|(_, name)| format!("{name}.…"))
                .collect();
        }
        format!(
            "there is no parameter `{address}`; try {}",
            known.join(", ")
        )
    }
}
