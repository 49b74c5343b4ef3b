//! Every number that can be set, by its address.

use super::{Instrument, Numbers, Place, Point, Spot};
use crate::Id;
pub use crate::declaration::*;

/// One number of one part.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// `name.key`. A position is `name.at` on a string, else `name.at0`, `name.at1` and so on.
    /// A join or contact with no name goes by its number from 1: `#join1.tension`.
    pub address: String,
    /// The part that it belongs to.
    pub place: Place,
    /// Its value in the description.
    pub value: f64,
    /// What it means.
    pub declaration: &'static Declaration,
}

/// The name in the addresses of a join or contact, which may have none of its own.
pub(crate) fn name_or_number(name: &str, kind: &str, index: usize) -> String {
    if name.is_empty() {
        format!("#{kind}{}", index + 1)
    } else {
        name.into()
    }
}

/// The key in the address of a position along one of `axes` axes.
pub(crate) fn at_key(axis: usize, axes: usize) -> String {
    if axes == 1 {
        "at".into()
    } else {
        format!("at{axis}")
    }
}

/// A part that has numbers, with its name in addresses and the point that it can move.
type Numbered<'a> = (Place, String, &'a dyn Numbers, Option<&'a Point>);

impl Instrument {
    /// Every parameter, part by part.
    pub fn parameters(&self) -> Vec<Parameter> {
        let mut all = Vec::new();
        let mut add = |address, place, declaration, value| {
            all.push(Parameter {
                address,
                place,
                value,
                declaration,
            })
        };
        for (place, name, part, point) in self.numbered() {
            for number in part.numbers() {
                if let Some(value) = number.value {
                    add(
                        format!("{name}.{}", number.declaration.key),
                        place,
                        number.declaration,
                        value,
                    );
                }
            }
            if let Some(Spot::At(at)) = point.map(|point| &point.spot) {
                for (axis, &value) in at.iter().enumerate() {
                    add(
                        format!("{name}.{}", at_key(axis, at.len())),
                        place,
                        &AT,
                        value,
                    );
                }
            }
        }
        if let Some(mix) = self.mix {
            add("effect.mix".into(), Place::Effect, &MIX, mix);
        }
        all
    }

    /// The parameter with this address, in any letter case.
    pub fn parameter(&self, address: &str) -> Option<Parameter> {
        let id = Id::of(address);
        self.parameters()
            .into_iter()
            .find(|parameter| Id::of(&parameter.address) == id)
    }

    fn numbered(&self) -> Vec<Numbered<'_>> {
        let mut all: Vec<Numbered> = Vec::new();
        macro_rules! add {
            ($list:ident: $place:ident, $word:literal $(, $point:ident)?) => {
                for (i, part) in self.$list.iter().enumerate() {
                    let name = name_or_number(&part.name, $word, i);
                    all.push((Place::$place(i), name, part, None $(.or(Some(&part.$point)))?));
                }
            };
        }
        add!(macros: Macro, "macro");
        add!(bodies: Body, "body");
        add!(joins: Join, "join");
        add!(contacts: Contact, "contact");
        add!(fingers: Finger, "finger", point);
        add!(exciters: Exciter, "exciter", point);
        for (i, tool) in self.tools.iter().enumerate() {
            all.push((Place::Tool(i), tool.name.clone(), tool, tool.only_point()));
        }
        add!(mics: Mic, "mic", point);
        add!(modulators: Modulator, "modulator");
        if let Some(keyboard) = &self.keyboard {
            all.push((Place::Keyboard, "keyboard".into(), keyboard, None));
        }
        all
    }

    pub(crate) fn clear_live_values(&mut self) {
        for parameter in self.parameters() {
            if parameter.declaration.smoothing.is_some() {
                self.store(&parameter, 0.0);
            }
        }
    }

    /// Stores the value of one of its parameters, unchecked.
    pub(crate) fn store(&mut self, parameter: &Parameter, value: f64) {
        let is_position = parameter.declaration == &AT;
        let slide = |point: &mut Point| {
            let axis = parameter
                .address
                .rsplit_once(".at")
                .and_then(|(_, axis)| axis.parse().ok());
            if let Spot::At(at) = &mut point.spot {
                at[axis.unwrap_or(0_usize)] = value;
            }
        };
        let part: &mut dyn Numbers = match (parameter.place, &mut self.keyboard) {
            (Place::Finger(i), _) if is_position => return slide(&mut self.fingers[i].point),
            (Place::Exciter(i), _) if is_position => return slide(&mut self.exciters[i].point),
            (Place::Mic(i), _) if is_position => return slide(&mut self.mics[i].point),
            (Place::Tool(i), _) if is_position => return slide(&mut self.tools[i].points[0]),
            (Place::Macro(i), _) => &mut self.macros[i],
            (Place::Body(i), _) => &mut self.bodies[i],
            (Place::Join(i), _) => &mut self.joins[i],
            (Place::Contact(i), _) => &mut self.contacts[i],
            (Place::Finger(i), _) => &mut self.fingers[i],
            (Place::Exciter(i), _) => &mut self.exciters[i],
            (Place::Tool(i), _) => &mut self.tools[i],
            (Place::Mic(i), _) => &mut self.mics[i],
            (Place::Modulator(i), _) => &mut self.modulators[i],
            (Place::Keyboard, Some(keyboard)) => keyboard,
            _ => return self.mix = Some(value),
        };
        part.set_number(parameter.declaration.key, value);
    }
}
