//! The open scene: what every panel works with, and how it is filed.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use cymatic_audio::StreamOptions;
use cymatic_foley::{
    Command, Document, Edit, Material, Performance, Player, Scene, Transport, View,
};
use cymatic_haptics::Controllers;

use crate::filing::{Failure, Work};
use crate::widgets::Notices;

/// How long a save waits for edits to reach the scene, and how long a frame does.
const SAVE_PATIENCE: Duration = Duration::from_secs(10);
const FRAME_PATIENCE: Duration = Duration::from_millis(250);

pub(super) struct Workspace {
    pub(super) player: Player,
    pub(super) view: View,
    pub(super) notices: Notices,
    document: Document,
    /// Counts changes to the scene.
    revision: u64,
    is_edited: bool,
    /// Whether the drag in progress has already made its step to undo.
    is_adjusting: bool,
    /// The channels that the scene had when its sound was opened.
    channels: usize,
    /// For this scene and any other that is opened.
    pub(super) stream: StreamOptions,
    controllers: Option<Controllers>,
}

impl Workspace {
    pub(super) fn new(
        document: Document,
        player: Player,
        stream: StreamOptions,
        controllers: Option<Controllers>,
    ) -> Self {
        let mut workspace = Self {
            view: player.stage().view(),
            player,
            notices: Notices::default(),
            document,
            revision: 0,
            is_edited: false,
            is_adjusting: false,
            channels: 0,
            stream,
            controllers,
        };
        workspace.start();
        workspace
    }

    /// Sets the player going, and says what an import had to leave out.
    fn start(&mut self) {
        self.player.start();
        self.channels = self.player.stage().view().scene.channels();
        for warning in self.document.warnings() {
            self.notices.tell(warning);
        }
    }

    pub(super) fn send(&self, command: Command) {
        self.player.stage().send(command);
    }

    /// All the edits made during one press of the pointer are undone together.
    pub(super) fn edit(&mut self, edit: Edit) {
        let is_more = std::mem::replace(&mut self.is_adjusting, true);
        self.send(if is_more {
            Command::Adjust(edit)
        } else {
            Command::Edit(edit)
        });
    }

    /// Ends that step, and lets it land, so that the next edit is not made to the scene before it.
    pub(super) fn end_gesture(&mut self) {
        if std::mem::take(&mut self.is_adjusting) {
            self.refresh(FRAME_PATIENCE);
        }
    }

    /// Takes the latest view, after waiting at most this long for edits to reach it.
    pub(super) fn refresh(&mut self, patience: Duration) {
        let old = std::mem::replace(&mut self.view, self.player.stage().settled_view(patience));
        if !Arc::ptr_eq(&old.scene, &self.view.scene) {
            self.revision += 1;
            self.compare();
        }
    }

    fn compare(&mut self) {
        self.is_edited = *self.view.scene != *self.document.scene();
    }

    pub(super) fn channels(&self) -> usize {
        self.channels
    }

    /// Opens the scene's sound again, with the channels that it has now.
    pub(super) fn reopen(&mut self) {
        self.settle();
        let performance = Performance::new(Scene::clone(&self.view.scene), self.document.folder());
        let reopened = performance
            .map_err(Failure::from)
            .and_then(|it| self.change_to((self.document.clone(), it.into())));
        if let Err(error) = reopened {
            self.notices.error(error);
        }
    }

    /// What the scene should call a file.
    pub(super) fn name_of(&self, file: &Path) -> String {
        self.document.name_of(file)
    }

    /// `stem`, or that with a number, whichever no material is called in any letter case.
    pub(super) fn free_material(&self, stem: &str) -> String {
        let stem = String::from_iter(stem.trim().chars().filter(|it| !it.is_control()).take(90));
        let taken = Vec::from_iter(
            self.view
                .scene
                .material_names()
                .into_iter()
                .map(str::to_lowercase),
        );
        let mut names =
            std::iter::once(stem.clone()).chain((2..).map(|number| format!("{stem} {number}")));
        names
            .find(|name| !taken.contains(&name.to_lowercase()))
            .unwrap_or_default()
    }

    /// Adds or replaces one of the scene's materials, and makes an object of it, as one step.
    pub(super) fn use_material(&self, material: Material, object: Option<&str>) {
        let mut scene = Scene::clone(&self.view.scene);
        if let Some(index) = object.and_then(|name| scene.index_of(name)) {
            scene.objects[index]
                .sound
                .material
                .clone_from(&material.name);
        }
        match scene
            .materials
            .iter_mut()
            .find(|it| it.name == material.name)
        {
            Some(old) => *old = material,
            None => scene.materials.push(material),
        }
        self.send(Command::Become(scene.into()));
    }

    /// The index of the chosen object.
    pub(super) fn chosen(&self) -> Option<usize> {
        self.view.scene.index_of(&self.player.chosen()?)
    }

    pub(super) fn is_recording(&self) -> bool {
        self.view.transport == Transport::Recording
    }

    /// Whether it is on a network, where it keeps its scene.
    pub(super) fn is_shared(&self) -> bool {
        self.view.others.is_some()
    }
}

impl Work for Workspace {
    type Other = (Document, Box<Performance>);
    const EXTENSIONS: &[&str] = &["toml", "gltf", "glb"];

    fn read(path: &Path) -> Result<Self::Other, Failure> {
        let document = Document::open(path)?;
        let performance = Performance::new(document.scene().clone(), document.folder())?;
        Ok((document, performance.into()))
    }

    fn read_copy(copy: &Path, origin: Option<&Path>) -> Result<Self::Other, Failure> {
        let work = Document::open(copy)?;
        let origin = origin.and_then(|path| Document::open(path).ok());
        let document = origin.unwrap_or_default();
        let performance = Performance::new(work.scene().clone(), document.folder())?;
        Ok((document, performance.into()))
    }

    fn change_to(&mut self, (document, performance): Self::Other) -> Result<(), Failure> {
        let mut stream = self.stream.clone();
        // A device that only one can use is free again once the old player has gone.
        stream.require_device = false;
        let volume = self.player.stream().volume();
        self.player = Player::open(*performance, stream, self.controllers.clone())?;
        self.player.stream().set_volume(volume);
        self.document = document;
        self.notices.clear_errors();
        self.start();
        self.refresh(Duration::ZERO);
        Ok(())
    }

    fn title(&self) -> String {
        match self.path().and_then(Path::file_stem) {
            Some(stem) => stem.to_string_lossy().into(),
            None if self.view.scene.name.is_empty() => "Untitled".into(),
            None => self.view.scene.name.clone(),
        }
    }

    fn path(&self) -> Option<&Path> {
        self.document.path()
    }

    fn dialog_folder(&self) -> PathBuf {
        Path::new(".").join(self.document.folder())
    }

    fn revision(&self) -> u64 {
        self.revision
    }

    fn is_edited(&self) -> bool {
        self.is_edited
    }

    fn settle(&mut self) {
        // A take that is being recorded is work too, once it has reached the scene.
        if self.is_recording() {
            self.send(Command::Stop);
        }
        self.refresh(SAVE_PATIENCE);
    }

    fn save(&mut self, path: &Path) -> Result<(), Failure> {
        self.document.save(&self.view.scene, path)?;
        self.compare();
        Ok(())
    }

    fn save_copy(&self, path: &Path) -> Result<(), Failure> {
        Ok(self.document.clone().save(&self.view.scene, path)?)
    }

    fn reread(&mut self) -> Result<bool, Failure> {
        let Some(path) = self.path() else {
            return Ok(false);
        };
        let document = Document::open(path)?;
        // An instrument that cannot be found is a fault of the file too.
        let is_new = document.scene() != self.document.scene();
        if is_new {
            Performance::new(document.scene().clone(), document.folder())?;
        }
        self.document = document;
        self.compare();
        Ok(is_new)
    }

    fn revert(&mut self) {
        self.send(Command::Become(self.document.scene().clone().into()));
        self.settle();
    }

    fn notices(&mut self) -> &mut Notices {
        &mut self.notices
    }
}
