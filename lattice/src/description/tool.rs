//! What the player holds in the lattice.

use super::{Instrument, Number, Numbers, Place, Point};
use crate::exciters::{POSITION, ToolKind};
use crate::{Error, Id, limits};

/// A pick, bow or mallet, which `name.position` moves from 0 to 1. Its kind declares its [`Numbers`].
///
/// It plays the instrument as written, and never a note's voice.
#[derive(Clone, Debug, PartialEq)]
pub struct HeldTool {
    /// Unique in the instrument.
    pub name: String,
    /// Where it meets the bodies. A pick crosses them in this order.
    pub points: Vec<Point>,
    kind: ToolKind,
    /// In the order of its kind's parameters.
    values: Vec<f64>,
}

/// What a tool tells the hand that holds it, through
/// [`Engine::process_and_listen`](crate::Engine::process_and_listen).
///
/// All but the first describe the slow force, so that it can be worked out close to a device.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ToolSignal {
    /// The newtons on it, towards higher positions.
    Force,
    /// The newtons that a slow push would meet in a full travel. A pick gives that of the string
    /// that it holds, or else of the nearest.
    Stiffness,
    /// The newtons at which it gives way: the most that a pick holds, a bow's friction as it
    /// slides, or a mallet's force at the end of its travel.
    Strength,
    /// How many strings lie behind a pick, on the way from 0 to 1. It changes as one slips off.
    Passed,
}

impl ToolSignal {
    /// Each of them.
    pub const ALL: [Self; 4] = [Self::Force, Self::Stiffness, Self::Strength, Self::Passed];

    /// The id under which it is heard from the tool with this name. That of the force is the name's.
    pub fn id(self, tool: &str) -> Id {
        match self {
            Self::Force => Id::of(tool),
            _ => Id::of(&format!("#{self:?} {tool}")),
        }
    }
}

impl HeldTool {
    /// A tool with its kind's defaults, at position 0.
    pub fn new(name: &str, kind: ToolKind, points: Vec<Point>) -> Self {
        Self {
            name: name.into(),
            points,
            kind,
            values: kind.design().parameters.iter().map(|it| it.1).collect(),
        }
    }

    /// What it is.
    pub fn kind(&self) -> ToolKind {
        self.kind
    }

    /// The address of the parameter that moves it.
    pub fn position_address(&self) -> String {
        format!("{}.{}", self.name, POSITION.key)
    }

    /// Its point, if it has only one, which can then slide while it is played.
    pub(crate) fn only_point(&self) -> Option<&Point> {
        self.points.first().filter(|_| self.points.len() == 1)
    }
}

impl Numbers for HeldTool {
    fn numbers(&self) -> Vec<Number> {
        let parameters = self.kind.design().parameters.iter().zip(&self.values);
        parameters
            .map(|(&(declaration, default), &value)| Number {
                declaration,
                value: Some(value),
                implied: Some(default),
            })
            .collect()
    }

    fn set_number(&mut self, key: &str, value: f64) {
        let mut parameters = self.kind.design().parameters.iter();
        if let Some(index) = parameters.position(|known| known.0.key == key) {
            self.values[index] = value;
        }
    }
}

impl Instrument {
    /// The tool that the parameter with this address moves, if it is a tool's position.
    pub fn tool_moved_by(&self, address: &str) -> Option<&HeldTool> {
        let mut tools = self.tools.iter();
        tools.find(|tool| Id::of(&tool.position_address()) == Id::of(address))
    }

    pub(super) fn check_tools(&self) -> Result<(), Error> {
        let mut points = 0;
        for (index, tool) in self.tools.iter().enumerate() {
            points += tool.points.len();
            let cause = if tool.points.is_empty() {
                "it meets nothing; give it at least one point".into()
            } else if points > limits::TOOL_POINTS {
                format!(
                    "it brings the tools to {points} points; the limit is {}",
                    limits::TOOL_POINTS
                )
            } else {
                continue;
            };
            return Err(Error::new(self, Place::Tool(index), cause).at("across"));
        }
        Ok(())
    }
}
