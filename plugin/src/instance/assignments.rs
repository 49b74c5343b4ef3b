//! Which parameter each knob is meant for. They go by name, so they outlast edits and undo.

use cymatic_lattice::{Id, Instrument, Parameter};

use super::knob::{Binding, Bindings, Knob, MACROS};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Assignment {
    pub(crate) address: String,
    /// It stays as it was first given, so that automation keeps its meaning.
    pub(crate) range: [f64; 2],
}

impl Assignment {
    /// Over the parameter's usual range, widened to take in its value.
    pub(super) fn of(parameter: &Parameter) -> Self {
        let [low, high] = parameter.declaration.usual;
        Self {
            address: parameter.address.clone(),
            range: [low.min(parameter.value), high.max(parameter.value)],
        }
    }

    fn whole(address: String) -> Self {
        let range = [0.0, 1.0];
        Self { address, range }
    }
}

/// One for each knob, by its [index](Knob::index).
#[derive(Clone, Default)]
pub(crate) struct Assignments(pub(crate) [Option<Assignment>; Knob::COUNT]);

impl Assignments {
    pub(super) fn forget_macros(&mut self) {
        self.0[..MACROS].fill(None);
    }

    /// What each knob moves in an instrument. A macro keeps its knob, and a new one takes the first that is free.
    pub(super) fn bind(&mut self, instrument: &Instrument) -> Bindings {
        let mut parameters = instrument.parameters();
        parameters.retain(|it| it.declaration.smoothing.is_some());
        let macros = instrument.macros.iter();
        let macros = Vec::from_iter(macros.map(|part| (format!("{}.value", part.name), part)));
        let knobs = &mut self.0[..MACROS];
        for knob in knobs.iter_mut() {
            knob.take_if(|it| macros.iter().all(|(address, _)| *address != it.address));
        }
        for (address, part) in macros {
            for parameter in parameters.iter_mut().filter(|it| it.address == address) {
                parameter.value = part.position.unwrap_or(part.value);
            }
            if knobs.iter().flatten().all(|it| it.address != address)
                && let Some(free) = knobs.iter_mut().find(|knob| knob.is_none())
            {
                *free = Some(Assignment::whole(address));
            }
        }
        self.0[Knob::Mix.index()] = Some(Assignment::whole("effect.mix".into()));
        self.0.each_ref().map(|assignment| {
            let Assignment { address, range } = assignment.as_ref()?;
            let id = Id::of(address);
            let parameter = parameters.iter().find(|it| Id::of(&it.address) == id)?;
            Some(Binding::new(parameter, *range))
        })
    }
}
