//! Where a preset puts an instrument's knobs.

use cymatic_lattice::{Declaration, Event, Id, Instrument, Parameter};

/// One parameter's value in a preset.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Setting {
    pub(super) parameter: Id,
    /// With `morph` at 0 and at 1.
    pub(super) ends: [f64; 2],
    declaration: &'static Declaration,
}

impl Setting {
    fn of(parameter: &Parameter, value: f64) -> Self {
        Self {
            parameter: Id::of(&parameter.address),
            ends: [value; 2],
            declaration: parameter.declaration,
        }
    }

    /// Every macro, where the instrument's own file has it.
    pub(super) fn of_macros(instrument: &Instrument) -> Vec<Self> {
        let macros = instrument.macros.iter();
        macros
            .filter_map(|part| {
                let parameter = Self::find(instrument, &part.name)?;
                Some(Self::of(&parameter, part.position.unwrap_or(part.value)))
            })
            .collect()
    }

    /// The parameter that a macro's name or an address stands for.
    pub(super) fn find(instrument: &Instrument, name: &str) -> Option<Parameter> {
        (instrument.parameter(&format!("{name}.value"))).or_else(|| instrument.parameter(name))
    }

    /// Sets both ends of one among `settings`, or only the end that it morphs to.
    pub(super) fn put(
        settings: &mut Vec<Self>,
        instrument: &Instrument,
        name: &str,
        value: f64,
        is_far_end: bool,
    ) -> Result<(), String> {
        let parameter = Self::find(instrument, name).ok_or("it has no such macro or parameter")?;
        if parameter.declaration.smoothing.is_none() {
            return Err("it cannot change while playing".into());
        }
        parameter.declaration.check(value)?;
        let written = Self::of(&parameter, parameter.value);
        let known = settings
            .iter()
            .position(|it| it.parameter == written.parameter);
        let mut setting = known.map_or(written, |index| settings.remove(index));
        setting.ends = [if is_far_end { setting.ends[0] } else { value }, value];
        settings.push(setting);
        Ok(())
    }

    pub(super) fn morphs(&self) -> bool {
        self.ends[0] != self.ends[1]
    }

    pub(super) fn at(&self, morph: f64) -> f64 {
        self.declaration.between(self.ends[0], self.ends[1], morph)
    }

    /// The event that takes it to a point of the morph, over some seconds or at once.
    pub(super) fn towards(&self, morph: f64, seconds: f64) -> Event {
        let (parameter, value) = (self.parameter, self.at(morph));
        match seconds > 0.0 {
            true => Event::Ramp {
                parameter,
                value,
                seconds,
            },
            false => Event::Set { parameter, value },
        }
    }
}
