//! Where the panels stand around the view.

use egui::{Margin, Panel, ScrollArea, Ui};

use super::Luthiery;
use super::command::Command;
use super::panels::{inspector, levels, performance, top_bar, transport};
use super::setlist::{self, billboard};
use super::tools::Tool;
use crate::{theme, widgets};

/// What the right-hand panel shows.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tab {
    Inspect,
    Modes,
    Mappings,
    Devices,
    Host,
}

impl Luthiery {
    /// Lays out the panels around the view.
    pub(super) fn panels(&mut self, ui: &mut Ui, commands: &mut Vec<Command>) {
        let fixed = |panel: Panel, size| {
            panel
                .resizable(false)
                .exact_size(size)
                .frame(theme::panel())
        };
        let slim = |x, y| theme::panel().inner_margin(Margin::symmetric(x, y));
        let (screen, recorded) = (ui.available_size(), self.recorder.seconds());
        let is_unsaved = self.filing.is_unsaved(&self.bench);
        fixed(Panel::top("menus"), 46.0)
            .frame(slim(14, 4))
            .show(ui, |ui| {
                top_bar::show(
                    ui,
                    &mut self.bench,
                    &mut self.learning,
                    is_unsaved,
                    recorded,
                    commands,
                )
            });
        fixed(Panel::left("lists"), (screen.x * 0.17).clamp(180.0, 270.0))
            .show(ui, |ui| self.lists(ui, commands));
        fixed(Panel::right("tabs"), (screen.x * 0.22).clamp(292.0, 350.0))
            .show(ui, |ui| self.tabs(ui, commands));
        fixed(
            Panel::bottom("signal"),
            (screen.y * 0.15).clamp(118.0, 170.0),
        )
        .show(ui, |ui| self.signal.show(ui, &self.bench));
        if self.bench.setlist.is_none() {
            fixed(Panel::left("tools"), 50.0)
                .frame(slim(7, 6))
                .show(ui, |ui| {
                    ui.spacing_mut().item_spacing.y = 1.0;
                    self.tools.show_rail(ui);
                });
        }
        fixed(Panel::top("tool settings"), 48.0)
            .frame(slim(12, 4))
            .show(ui, |ui| {
                ui.horizontal_centered(|ui| match self.tools.tool {
                    Tool::Play => {
                        self.piano
                            .show(ui, &mut self.bench, egui::vec2(290.0, 38.0));
                        ui.add_space(8.0);
                        widgets::note(ui, &self.piano.caption());
                    }
                    _ => self.tools.show_settings(ui, &mut self.bench),
                });
            });
    }

    /// The few panels that there are while performing.
    pub(super) fn performance_panel(&mut self, ui: &mut Ui, commands: &mut Vec<Command>) {
        let frame = theme::panel().inner_margin(Margin::symmetric(28, 16));
        let strip = Panel::bottom("performance").resizable(false);
        let (bench, recorded) = (&mut self.bench, self.recorder.seconds());
        strip.exact_size(156.0).frame(frame).show(ui, |ui| {
            performance::show(
                ui,
                bench,
                &mut self.piano,
                &mut self.learning,
                recorded,
                commands,
            )
        });
        if bench.setlist.is_some() {
            let width = (ui.available_width() * 0.27).round();
            let list = Panel::left("running order")
                .resizable(false)
                .exact_size(width);
            list.frame(theme::panel())
                .show(ui, |ui| billboard::list(ui, bench));
            let height = (ui.ctx().viewport_rect().height() * 0.26).round();
            let heading = Panel::top("billboard").resizable(false).exact_size(height);
            heading
                .frame(frame)
                .show(ui, |ui| billboard::heading(ui, bench));
        }
    }

    /// The strips under the view: an effect's input, and the files that are being played.
    pub(super) fn strips(&mut self, ui: &mut Ui) {
        let strip = |name: &str| {
            let frame = theme::panel().inner_margin(Margin::symmetric(12, 4));
            let strip = Panel::bottom(name.to_owned()).resizable(false);
            strip.exact_size(40.0).frame(frame)
        };
        let (bench, devices) = (&mut self.bench, &mut self.devices);
        if bench.takes_input() && bench.live.device().is_some() {
            strip("input").show(ui, |ui| levels::input(ui, bench, devices));
            if devices.file().is_some() {
                strip("sound").show(ui, |ui| transport::sound(ui, bench, devices));
            }
        }
        if self.deck.is_some() {
            strip("score").show(ui, |ui| transport::score(ui, bench, &mut self.deck));
        }
    }

    fn lists(&mut self, ui: &mut Ui, commands: &mut Vec<Command>) {
        let (is_setlist, bench) = (self.bench.setlist.is_some(), &mut self.bench);
        // It is the same however many parts there are, so that the library stays where it is.
        let height = 24.0 * (ui.available_height() * 0.36 / 24.0).round().max(7.0);
        widgets::section(ui, if is_setlist { "Presets" } else { "Parts" });
        ui.allocate_ui(egui::vec2(ui.available_width(), height), |ui| {
            if is_setlist {
                setlist::list::show(ui, bench, commands);
            } else if inspector::list(ui, bench) {
                self.tab = Tab::Inspect;
            }
        });
        widgets::section(ui, "Library");
        if let Some(work) = self.library.show(ui, bench) {
            self.filing.open(bench, work.into());
        }
    }

    fn tabs(&mut self, ui: &mut Ui, commands: &mut Vec<Command>) {
        use Tab::*;
        let is_setlist = self.bench.setlist.is_some();
        let tabs = [
            (if is_setlist { "Preset" } else { "Inspect" }, Inspect),
            ("Modes", Modes),
            ("Mappings", Mappings),
            match self.bench.live.device() {
                Some(_) => ("Devices", Devices),
                None => ("Plug-in", Host),
            },
        ];
        let tabs = Vec::from_iter(tabs.into_iter().filter(|tab| !is_setlist || tab.1 != Modes));
        widgets::choice(ui, &mut self.tab, &tabs);
        ui.add_space(4.0);
        let (bench, learning) = (&mut self.bench, &mut self.learning);
        let area = ScrollArea::vertical()
            .id_salt(self.tab as u8)
            .auto_shrink(false);
        area.show(ui, |ui| match self.tab {
            Inspect if is_setlist => {
                let library = self.library.instruments();
                setlist::preset::show(ui, bench, learning, &library, commands);
            }
            Inspect => inspector::show(ui, bench, learning),
            Modes => {
                self.designer.show_controls(ui, bench, commands);
                self.modes.show(ui, bench, &mut self.designer);
            }
            Mappings => self.mappings.show(ui, bench, learning),
            Devices => self.devices.show(ui, bench),
            Host => super::panels::host::show(ui, bench),
        });
    }
}
