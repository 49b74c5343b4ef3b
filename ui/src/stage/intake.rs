//! Files that are picked or dropped for an object: recordings for its material, and instruments.

use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};

use cymatic_foley::{Edit, Error, Material};
use egui::Context;

use super::Workspace;
use crate::filing::Work;
use crate::widgets::{Browsed, Browser, SOUNDS, is_among};

const INSTRUMENTS: &[&str] = &["toml", "md"];

type Fitting = JoinHandle<Result<Material, Error>>;

#[derive(Default)]
pub(super) struct Intake {
    picker: Option<Browser>,
    /// A material that is being fitted to recordings, and the object that it is for.
    learning: Option<(Fitting, Option<String>)>,
}

impl Intake {
    pub(super) fn pick_recording(&mut self, workspace: &Workspace) {
        self.picker = Some(Browser::open(&workspace.dialog_folder(), SOUNDS).titled("A recording"));
    }

    pub(super) fn pick_instrument(&mut self, workspace: &Workspace) {
        let picker = Browser::open(&workspace.dialog_folder(), INSTRUMENTS);
        self.picker = Some(picker.titled("An instrument or a modal table"));
    }

    /// Takes what has been picked or dropped in this frame, and returns any that may be a scene.
    pub(super) fn take_files(
        &mut self,
        context: &Context,
        workspace: &mut Workspace,
    ) -> Option<PathBuf> {
        match self.picker.as_mut().map(|picker| picker.show(context)) {
            None | Some(Browsed::Waiting) => {}
            Some(Browsed::Cancelled) => self.picker = None,
            Some(Browsed::Chosen(path)) => {
                self.picker = None;
                match is_among(&path, SOUNDS) {
                    true => self.learn(vec![path], workspace),
                    false => ring_as(&path, workspace),
                }
            }
        }
        let dropped = context.input(|input| input.raw.dropped_files.clone());
        let paths = dropped.iter().map(|file| PathBuf::from(file.path()));
        let (sounds, mut rest): (Vec<_>, Vec<_>) = paths.partition(|path| is_among(path, SOUNDS));
        if !sounds.is_empty() {
            self.learn(sounds, workspace);
        }
        if let Some(table) = rest.pop_if(|path| is_among(path, &["md"])) {
            ring_as(&table, workspace);
        }
        rest.pop()
    }

    /// Recordings change the chosen object's own material, or else make a new one.
    fn learn(&mut self, paths: Vec<PathBuf>, workspace: &mut Workspace) {
        if self.learning.is_some() {
            return workspace
                .notices
                .error("The last recording is still being fitted.");
        }
        let scene = &workspace.view.scene;
        let object = workspace.chosen().map(|index| &scene.objects[index]);
        let mut material = scene.material(object.map_or("wood", |it| &it.sound.material));
        if !scene.materials.contains(&material) {
            material.name = workspace
                .free_material(&paths[0].file_stem().unwrap_or_default().to_string_lossy());
        }
        let folder = workspace.dialog_folder();
        let learn = move || {
            paths
                .iter()
                .try_for_each(|path| material.learn(path, &folder))?;
            Ok(material)
        };
        self.learning = Some((thread::spawn(learn), object.map(|it| it.name.clone())));
        workspace.notices.tell("Fitting the recording…");
    }

    /// Takes a material that has been fitted, and says whether one was on its way.
    pub(super) fn look(&mut self, workspace: &mut Workspace) -> bool {
        let was_learning = self.learning.is_some();
        if let Some((thread, object)) = self.learning.take_if(|it| it.0.is_finished()) {
            match thread.join() {
                Ok(Ok(material)) => {
                    workspace.notices.tell(format!(
                        "The recording is now the material `{}`.",
                        material.name
                    ));
                    workspace.use_material(material, object.as_deref());
                }
                Ok(Err(error)) => workspace.notices.error(error),
                Err(_) => workspace
                    .notices
                    .error("The recording could not be fitted."),
            }
        }
        was_learning
    }
}

fn ring_as(path: &Path, workspace: &mut Workspace) {
    let Some(index) = workspace.chosen() else {
        return workspace
            .notices
            .error("First click the object that is to ring as this.");
    };
    let mut object = workspace.view.scene.objects[index].clone();
    let sound = &mut object.sound;
    (sound.instrument, sound.by_shape, sound.shares) = (Some(workspace.name_of(path)), false, None);
    workspace.edit(Edit::Change(object.name.clone(), object));
}
