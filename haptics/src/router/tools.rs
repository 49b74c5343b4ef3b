//! Which control holds each tool, and which motors feel it.

use cymatic_lattice::{HeldTool, Id, Instrument, ToolSignal};

use super::binding::Binding;
use super::defaults::role_of;
use super::{Plugged, Router};
use crate::force::{Grasp, Hand, MOST_PUSHED, Route, Source};
use crate::lock;

impl Router {
    /// Adds the force on a tool to the routes of each role that moves one and feels nothing else.
    /// A role that moves it along x is told of its contact too, to be pushed back.
    pub(super) fn route_tools(&mut self, instrument: &Instrument, routes: &mut Vec<Route>) {
        let mut holders = Vec::from_iter(self.bindings.iter().filter_map(Binding::tool));
        let is_sideways = |control: &str| control.to_lowercase().ends_with(".x");
        holders.sort_by_key(|(_, control)| !is_sideways(control));
        self.pushed.clear();
        for (position, control) in holders {
            let is_held = |tool: &&HeldTool| Id::of(&tool.position_address()) == position;
            let Some(tool) = instrument.tools.iter().find(is_held) else {
                continue;
            };
            let role = Id::of(&role_of(control));
            let route = |signal: ToolSignal, source, gain| Route {
                signal: signal.id(&tool.name),
                source,
                role,
                gain,
            };
            let force = route(ToolSignal::Force, Source::Tool, 1.0);
            let own = routes.iter().find(|known| known.role == role).copied();
            let gain = own
                .filter(|own| own.signal == force.signal)
                .map_or(1.0, |own| own.gain);
            routes.extend(own.is_none().then_some(force));
            let has_room = self.pushed.len() < MOST_PUSHED && !self.pushed.contains_key(&role);
            if has_room && is_sideways(control) && role != Id::of("mouse") {
                self.pushed.insert(role, position);
                routes.extend([
                    route(ToolSignal::Stiffness, Source::Contact, gain),
                    route(ToolSignal::Strength, Source::Contact, gain),
                    route(ToolSignal::Passed, Source::Contact, 1.0),
                ]);
            }
        }
    }

    /// After a reading. A control that has moved a tool takes it from any other, so that they cannot
    /// throw it to and fro between them.
    pub(super) fn pass_tools_to(&mut self, control: Id) {
        let own = self
            .bindings
            .iter()
            .filter(|it| it.control() == control && it.is_following());
        let taken = Vec::from_iter(own.filter_map(|binding| Some(binding.tool()?.0)));
        for binding in self
            .bindings
            .iter_mut()
            .filter(|it| it.control() != control)
        {
            if binding
                .tool()
                .is_some_and(|(tool, _)| taken.contains(&tool))
            {
                binding.hand_over();
            }
        }
        self.show_hands();
    }

    /// Tells each device's pump what its motor's axis is doing with tools.
    pub(super) fn show_hands(&self) {
        for device in &self.plugged {
            *lock(&device.presence.hand) = self.hand_of(device).unwrap_or_default();
        }
    }

    fn hand_of(&self, device: &Plugged) -> Option<Hand> {
        let has_tools = !self.instrument.as_ref()?.tools.is_empty();
        let (axis, sign) = device.motor_axis().filter(|_| has_tools)?;
        let mut bindings = self.bindings.iter().filter(|it| it.control() == axis.id);
        let may_move = bindings
            .clone()
            .any(|it| it.tool().is_some() || it.moves_a_macro());
        let pushed = self.pushed.get(&Id::of(device.role()?));
        let holder = bindings.find(|it| it.tool().is_some_and(|it| Some(&it.0) == pushed));
        Some(Hand {
            axis: may_move.then_some(axis.value as f32),
            grasp: holder.and_then(Binding::grasp).map(|grasp| Grasp {
                rightwards: sign * grasp.rightwards,
                ..grasp
            }),
        })
    }
}
