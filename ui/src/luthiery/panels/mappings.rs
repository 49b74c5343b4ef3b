//! Mappings from controllers, learning new ones, and what the hands feel.

use cymatic_haptics::MappingState;
use cymatic_lattice::parameter::GAIN;
use cymatic_lattice::{Curve, Edit, Feedback, Instrument, Mapping, Part, Place, Reads};
use egui::{Align, Layout, Ui, vec2};

use super::{parameters, rig};
use crate::luthiery::bench::Bench;
use crate::theme;
use crate::widgets::{self, Icon, Scale};

/// What the next control to move will be used for.
#[derive(Default, PartialEq)]
pub(in crate::luthiery) enum Learning {
    #[default]
    Nothing,
    /// A new mapping to this parameter or exciter.
    Target(String),
    /// The same, but in the rig, for every instrument and preset.
    Rig(String),
    /// The hold button of this mapping.
    Hold(usize),
}

impl Learning {
    /// How the request for a control ends.
    pub(in crate::luthiery) const CANCEL: &str = "Esc cancels.";

    pub(super) fn start(&mut self, bench: &mut Bench, target: &str) {
        bench.notices.tell(format!(
            "Move the control that should play {target}. {}",
            Self::CANCEL
        ));
        self.wait(bench, Self::Target(target.into()));
    }

    fn start_for_rig(&mut self, bench: &mut Bench, target: &str) {
        self.start(bench, target);
        *self = Self::Rig(target.into());
    }

    /// An item for a control's menu.
    pub(super) fn offer_for_rig(&mut self, ui: &mut Ui, bench: &mut Bench, target: &str) {
        if ui.button("Learn for every preset").clicked() {
            self.start_for_rig(bench, target);
        }
    }

    fn wait(&mut self, bench: &Bench, purpose: Self) {
        bench.controllers.start_learning();
        *self = purpose;
    }

    /// Gives up, and says whether it was waiting.
    pub(in crate::luthiery) fn cancel(&mut self, bench: &Bench) -> bool {
        bench.controllers.stop_learning();
        std::mem::take(self) != Self::Nothing
    }

    /// Uses the control that was moved, if one was.
    pub(in crate::luthiery) fn poll(&mut self, bench: &mut Bench) {
        let moved = bench.live.host().and_then(|host| host.take_moved_control());
        let moved = moved.filter(|_| matches!(self, Self::Target(_)));
        let Some(control) = bench.controllers.learned().or(moved) else {
            return;
        };
        bench.controllers.stop_learning();
        match std::mem::take(self) {
            Self::Target(target) => {
                let mapping = match bench.instrument().parameter(&target) {
                    Some(parameter) => Mapping::around(&control, &parameter),
                    None => Mapping::new(&control, &target),
                };
                if bench.edit(Edit::Add(Part::Mapping(mapping))) {
                    bench.notices.tell(format!("{control} now plays {target}."));
                }
            }
            Self::Rig(target) => rig::add(bench, &control, &target),
            Self::Hold(index) => {
                if let Some(mut mapping) = bench.instrument().mappings.get(index).cloned() {
                    mapping.hold = Some(control);
                    bench.edit(Edit::Replace(Place::Mapping(index), Part::Mapping(mapping)));
                }
            }
            Self::Nothing => {}
        }
    }
}

#[derive(Default)]
pub(in crate::luthiery) struct Mappings {
    /// What the Learn button maps to.
    target: String,
    is_for_rig: bool,
    /// The mapping whose settings are shown.
    open: Option<usize>,
}

impl Mappings {
    pub(in crate::luthiery) fn show(
        &mut self,
        ui: &mut Ui,
        bench: &mut Bench,
        learning: &mut Learning,
    ) {
        self.offer(ui, bench, learning);
        let states = bench.controllers.mappings();
        let (defaults, mut own): (Vec<_>, Vec<_>) = states.iter().partition(|it| it.is_default);
        own.retain(|state| !state.is_rig);
        widgets::steady(ui, "rig", |ui| rig::show(ui, bench, &states));
        // A setlist's instruments are edited by themselves.
        let theirs = match bench.setlist {
            Some(_) => own,
            None => {
                widgets::steady(ui, "own", |ui| self.own(ui, bench, learning, &own));
                Vec::new()
            }
        };
        let defaults = Vec::from_iter(defaults.into_iter().filter(|state| state.control.is_some()));
        for (title, states) in [
            ("The instruments' own", theirs),
            ("Until you map them", defaults),
        ] {
            if !states.is_empty() {
                widgets::section(ui, title);
            }
            for state in states {
                summary(ui, &state.from, &state.to, Some(state), false);
            }
        }
    }

    /// The ways to make a new one.
    fn offer(&mut self, ui: &mut Ui, bench: &mut Bench, learning: &mut Learning) {
        widgets::section(ui, "New mapping");
        let is_for_rig = self.is_for_rig || bench.setlist.is_some();
        let face = bench.face();
        let triggers = face.exciters.iter().filter(|part| part.kind.is_triggered());
        let addresses = parameters::live(face).into_iter().map(|it| it.address);
        let own = addresses.chain(triggers.map(|part| part.name.clone()));
        let targets = rig::targets().filter(|_| is_for_rig).chain(own);
        let targets = Vec::from_iter(targets.map(|target| (rig::name(&target), target)));
        if !targets.iter().any(|(_, target)| *target == self.target) {
            self.target = targets.first().map(|it| it.1.clone()).unwrap_or_default();
        }
        widgets::menu(ui, "Target", &mut self.target, &targets);
        if bench.setlist.is_none() {
            let tip = "Save it in your rig, so that it works on every instrument and preset.";
            (ui.checkbox(&mut self.is_for_rig, "For every preset")).on_hover_text(tip);
        }
        ui.add_enabled_ui(!targets.is_empty(), |ui| {
            ui.horizontal(|ui| {
                let is_waiting = matches!(learning, Learning::Target(_) | Learning::Rig(_));
                let text = if is_waiting {
                    "Move a control…"
                } else {
                    "Learn"
                };
                let learn = ui.add(egui::Button::new(text).selected(is_waiting));
                let tip = "Then move a stick, a pedal or a MIDI knob, press a key, or use the \
                           mouse over the view with the Play tool.";
                if learn.on_hover_text(tip).clicked() && !learning.cancel(bench) {
                    match is_for_rig {
                        true => learning.start_for_rig(bench, &self.target),
                        false => learning.start(bench, &self.target),
                    }
                }
                let tip = "For a controller that is not plugged in.";
                if !is_for_rig && ui.button("Add by name").on_hover_text(tip).clicked() {
                    self.open = Some(bench.instrument().mappings.len());
                    let mapping = Mapping::new("stick.x", &self.target);
                    bench.edit(Edit::Add(Part::Mapping(mapping)));
                }
            });
        });
    }

    /// The open instrument's mappings and feedback.
    fn own(
        &mut self,
        ui: &mut Ui,
        bench: &mut Bench,
        learning: &mut Learning,
        own: &[&MappingState],
    ) {
        widgets::section(ui, "Mappings");
        let mappings = bench.instrument().mappings.clone();
        let mut edit = None;
        for (index, before) in mappings.iter().enumerate() {
            ui.push_id(index, |ui| {
                theme::card().show(ui, |ui| {
                    let (state, is_open) = (own.get(index).copied(), self.open == Some(index));
                    if summary(ui, &before.from, &before.to, state, is_open) {
                        self.open = (!is_open).then_some(index);
                    }
                    if is_open {
                        edit = settings(ui, bench, learning, index, before.clone());
                    }
                });
            });
        }
        if let Some(edit) = edit {
            if matches!(edit, Edit::Remove(_)) {
                self.open = None;
            }
            bench.edit(edit);
        }
        if mappings.is_empty() {
            widgets::note(
                ui,
                "None yet. You can also right-click a slider to learn a control for it.",
            );
        }
        feedback(ui, bench);
    }
}

/// A mapping's ends and its live meter. Returns whether it was clicked.
pub(super) fn summary(
    ui: &mut Ui,
    from: &str,
    to: &str,
    state: Option<&MappingState>,
    is_open: bool,
) -> bool {
    let control = state.and_then(|state| state.control);
    let (colour, detail) = match state {
        Some(state) if state.is_overridden => (theme::DIM, format!("{from}, taken by the rig")),
        Some(state) if state.is_held => (theme::AMBER, format!("{from}, held")),
        _ if control.is_some() => (theme::GREEN, from.into()),
        _ => (theme::DIM, from.into()),
    };
    let row = widgets::row(ui, colour, &rig::name(to), &detail, is_open);
    let size = vec2(ui.available_width(), 4.0);
    widgets::bar(ui, from, control.unwrap_or(0.0) as f32, size, colour);
    match control {
        Some(_) => row.clicked(),
        None => row
            .on_hover_text(format!("No device has {from} yet."))
            .clicked(),
    }
}

fn settings(
    ui: &mut Ui,
    bench: &Bench,
    learning: &mut Learning,
    index: usize,
    mut mapping: Mapping,
) -> Option<Edit> {
    if let Some(from) = widgets::field(ui, "Control", &mapping.from) {
        mapping.from = from;
    }
    if let Some(parameter) = bench.instrument().parameter(&mapping.to) {
        let declaration = parameter.declaration;
        let mut range = mapping.range.unwrap_or(declaration.usual);
        let low = parameters::declared(ui, "From", declaration, &mut range[0]);
        if (low | parameters::declared(ui, "To", declaration, &mut range[1])).changed() {
            mapping.range = Some(range);
        }
        widgets::menu(ui, "Curve", &mut mapping.curve, Curve::WORDS);
        widgets::menu(ui, "Reads", &mut mapping.reads, Reads::WORDS);
        let dead_zone = Scale::linear(0.0, Mapping::MOST_DEAD_ZONE, "");
        widgets::slider(ui, "Dead zone", &mut mapping.dead_zone, dead_zone);
        widgets::slider(
            ui,
            "Smoothing",
            &mut mapping.smoothing,
            Scale::linear(0.0, 1.0, "s"),
        );
    }
    if let Some(hold) = widgets::field(ui, "Hold", mapping.hold.as_deref().unwrap_or("")) {
        mapping.hold = Some(hold).filter(|hold| !hold.is_empty());
    }
    let buttons = ui.horizontal(|ui| {
        ui.checkbox(&mut mapping.invert, "Invert");
        let hold = egui::Button::new("Learn hold").selected(*learning == Learning::Hold(index));
        if ui
            .add(hold)
            .on_hover_text("Then press the button that should freeze this value.")
            .clicked()
        {
            learning.wait(bench, Learning::Hold(index));
        }
        remove(ui, "Remove mapping")
    });
    let is_changed = mapping != bench.instrument().mappings[index];
    match buttons.inner {
        true => Some(Edit::Remove(Place::Mapping(index))),
        false => is_changed.then_some(Edit::Replace(Place::Mapping(index), Part::Mapping(mapping))),
    }
}

pub(super) fn remove(ui: &mut Ui, label: &str) -> bool {
    let button = |ui: &mut Ui| widgets::icon_button(ui, Icon::BIN, label, 24.0, false);
    let placed = ui.with_layout(Layout::right_to_left(Align::Center), button);
    placed.inner.on_hover_text(label).clicked()
}

fn feedback(ui: &mut Ui, bench: &mut Bench) {
    widgets::section(ui, "Force feedback");
    let Instrument { mics, tools, .. } = bench.instrument();
    let names = mics
        .iter()
        .map(|mic| &mic.name)
        .chain(tools.iter().map(|held| &held.name));
    let names = names.map(|name| (name.clone(), name.clone()));
    let (mics, routes) = (Vec::from_iter(names), bench.instrument().feedback.clone());
    for (index, before) in routes.iter().enumerate() {
        let mut route = before.clone();
        let card = |ui: &mut Ui| {
            widgets::menu(ui, "Feels", &mut route.from, &mics);
            if let Some(role) = widgets::field(ui, "Role", &route.to) {
                route.to = role;
            }
            parameters::declared(ui, "Force gain", &GAIN, &mut route.gain);
            ui.checkbox(&mut route.weak_only, "Weak motors only");
            ui.horizontal(|ui| remove(ui, "Remove feedback")).inner
        };
        let is_removed = ui.push_id(("feedback", index), |ui| theme::card().show(ui, card).inner);
        if is_removed.inner {
            bench.edit(Edit::Remove(Place::Feedback(index)));
        } else if route != *before {
            bench.edit(Edit::Replace(Place::Feedback(index), Part::Feedback(route)));
        }
    }
    let roles = ["stick", "pedals", "stick2", "mouse", "stick3"].into_iter();
    let role = roles
        .into_iter()
        .find(|role| routes.iter().all(|route| route.to != *role));
    let add = ui.add_enabled(
        !mics.is_empty() && role.is_some(),
        egui::Button::new("Feel a mic"),
    );
    let add = add.on_hover_text("Send a mic to the hand or foot on a controller.");
    if let Some(role) = role.filter(|_| add.clicked()) {
        bench.edit(Edit::Add(Part::Feedback(Feedback::new(&mics[0].1, role))));
    }
}
