//! What a mapping's `to` stands for in the instrument that is playing.

use cymatic_lattice::{Declaration, Id, Instrument, Macro, Numbers, Parameter, Place, ToolKind};

use crate::rig::target::Target;

#[derive(Clone, Copy)]
pub(super) struct Aim {
    pub(super) id: Id,
    /// None if it is fired or pressed.
    pub(super) moved: Option<Moved>,
    /// Whether it is the master volume or a step of the setlist, which outlast any instrument.
    pub(super) is_lasting: bool,
}

/// The parameter that a mapping moves.
#[derive(Clone, Copy)]
pub(super) struct Moved {
    pub(super) declaration: &'static Declaration,
    /// Its value in the description.
    pub(super) written: f64,
    /// Whether it powers a bow, reed, wave or noise.
    pub(super) drives: bool,
    pub(super) is_macro: bool,
    /// If it is a tool's position: the kind of tool, and how many points that has.
    pub(super) tool: Option<(ToolKind, usize)>,
}

impl Aim {
    /// None if the instrument has no such live parameter, pluck or hammer.
    pub(super) fn at(id: Id, instrument: &Instrument) -> Option<Self> {
        let is_aim = |parameter: &Parameter| {
            Id::of(&parameter.address) == id && parameter.declaration.smoothing.is_some()
        };
        let parameter = instrument.parameters().into_iter().find(is_aim);
        let moved = parameter.map(|parameter| Moved {
            declaration: parameter.declaration,
            written: match parameter.place {
                Place::Macro(index) => instrument.macros[index].position.unwrap_or(parameter.value),
                _ => parameter.value,
            },
            drives: matches!(parameter.place, Place::Exciter(index)
                if !instrument.exciters[index].kind.is_triggered())
                && matches!(parameter.declaration.key, "force" | "velocity" | "pressure"),
            is_macro: matches!(parameter.place, Place::Macro(_)),
            tool: (instrument.tool_moved_by(&parameter.address))
                .map(|tool| (tool.kind(), tool.points.len())),
        });
        let mut exciters = instrument.exciters.iter();
        let is_fired = exciters.any(|part| Id::of(&part.name) == id && part.kind.is_triggered());
        (moved.is_some() || is_fired).then_some(Self {
            id,
            moved,
            is_lasting: false,
        })
    }

    /// The same for a rig's mapping, which has targets of its own and may name a macro alone.
    pub(super) fn of_rig(to: &str, instrument: &Instrument) -> Option<Self> {
        let at_macro = |name: &str| Self::at(Id::of(&format!("{name}.value")), instrument);
        let moved = match Target::of(to) {
            Target::Macro(index) => return at_macro(&instrument.macros.get(index)?.name),
            Target::Address => return Self::at(Id::of(to), instrument).or_else(|| at_macro(to)),
            Target::Step => None,
            // It runs from 0 to 1, as a macro does.
            Target::Volume => Some(Moved {
                declaration: Macro::new(to, Vec::new()).numbers()[0].declaration,
                written: 1.0,
                drives: false,
                is_macro: false,
                tool: None,
            }),
        };
        Some(Self {
            id: Id::of(to),
            moved,
            is_lasting: true,
        })
    }
}
