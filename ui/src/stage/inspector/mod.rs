//! The right panel, with a page each for the chosen object, its material, the pickups and the output.

mod material;
mod object;
mod output;
mod pickups;
mod shape;
mod ties;

use egui::{ScrollArea, Ui};

use super::Workspace;
use super::intake::Intake;
use crate::widgets::{self, Scale};

#[derive(Clone, Copy, Default, PartialEq)]
enum Page {
    #[default]
    Object,
    Material,
    Pickups,
    Output,
}

#[derive(Default)]
pub(super) struct Inspector {
    page: Page,
    /// The names in the library, once they have been wanted.
    instruments: Option<Vec<String>>,
    pub(super) output: output::Output,
}

impl Inspector {
    pub(super) fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace, intake: &mut Intake) {
        let pages = [
            ("Object", Page::Object),
            ("Made of", Page::Material),
            ("Mics", Page::Pickups),
            ("Device", Page::Output),
        ];
        widgets::choice(ui, &mut self.page, &pages);
        let page = ScrollArea::vertical().id_salt(self.page as u8);
        page.show(ui, |ui| match (self.page, workspace.chosen()) {
            (Page::Pickups, _) => pickups::show(ui, workspace),
            (Page::Output, _) => self.output.show(ui, workspace),
            (Page::Material, Some(index)) => material::show(ui, workspace, intake, index),
            (Page::Object, Some(index)) => {
                let list = || {
                    cymatic_instruments::library::list()
                        .into_iter()
                        .map(|it| it.name)
                        .collect()
                };
                object::show(
                    ui,
                    workspace,
                    intake,
                    index,
                    self.instruments.get_or_insert_with(list),
                );
            }
            (_, None) => {
                widgets::section(ui, &workspace.view.scene.name);
                widgets::note(ui, &workspace.view.scene.about);
                widgets::note(ui, "Click an object to change how it sounds and moves.");
            }
        });
    }
}

/// A slider for each part of a vector.
fn sliders(ui: &mut Ui, labels: [&str; 3], values: &mut [f32; 3], scale: Scale) {
    for (label, value) in labels.into_iter().zip(values) {
        super::slider(ui, label, value, scale);
    }
}

/// A menu of the scene's objects, by name.
fn object_menu<'a>(
    ui: &mut Ui,
    label: &str,
    chosen: &mut String,
    names: impl Iterator<Item = &'a String>,
) {
    widgets::menu(
        ui,
        label,
        chosen,
        &Vec::from_iter(names.map(|name| (name, name.clone()))),
    );
}

/// A button whose click does not depend on the rows above it.
fn button(ui: &mut Ui, label: &str) -> bool {
    widgets::steady(ui, label, |ui| ui.button(label).clicked())
}
