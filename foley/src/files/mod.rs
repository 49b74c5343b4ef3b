//! Scenes in files: Cymatic's own, glTF, and those that are built in.

mod gltf;
mod read;
mod stems;
mod write;

use std::path::{Path, PathBuf};

use cymatic_files::Text;
pub use stems::render_stems;

use crate::{Error, Scene};

/// The version of the scene file.
const FORMAT: u32 = 1;
/// The largest scene file.
const MEGABYTES: u64 = 32;

macro_rules! built_in {
    ($($name:literal),*) => {
        /// The names of the built-in scenes.
        pub const SCENES: &[&str] = &[$($name),*];
        const SOURCES: &[&str] = &[$(include_str!(concat!("../../scenes/", $name, ".toml"))),*];
    };
}
built_in!("rattle", "teapot", "topple", "bowl");

/// A scene, and where it came from.
#[derive(Clone, Debug, Default)]
pub struct Document {
    scene: Scene,
    path: Option<PathBuf>,
    /// What was read, whose comments and layout a save keeps.
    text: Option<Text>,
    warnings: Vec<String>,
}

impl Document {
    /// Opens a scene file, a glTF file (`.gltf` or `.glb`), or a built-in scene by its name.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let name = path.to_string_lossy();
        let built_in = SCENES
            .iter()
            .position(|known| known.eq_ignore_ascii_case(&name));
        if let Some(index) = built_in.filter(|_| !path.is_file()) {
            return Self::parse(Text::new(path, SOURCES[index]), None);
        }
        if !path.exists() && path.extension().is_none() && path.components().count() == 1 {
            let error = cymatic_files::Error::new(path, "there is no such file or built-in scene");
            return Err(error
                .hint(cymatic_files::did_you_mean(&name, SCENES.iter().copied()))
                .into());
        }
        if gltf::is_gltf(path) {
            let (scene, warnings) = gltf::import(path)?;
            return Ok(Self {
                scene,
                path: Some(path.into()),
                text: None,
                warnings,
            });
        }
        Self::parse(Text::read(path, MEGABYTES)?, Some(path.into()))
    }

    fn parse(text: Text, path: Option<PathBuf>) -> Result<Self, Error> {
        Ok(Self {
            scene: read::scene(&text)?,
            path,
            text: Some(text),
            warnings: Vec::new(),
        })
    }

    /// A scene that has no file yet.
    pub fn new(scene: Scene) -> Self {
        Self {
            scene,
            ..Self::default()
        }
    }

    /// The scene as it was opened or last saved.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// Its own scene file. A built-in scene has none, nor has a glTF file, which holds more than a
    /// scene does and so is never saved over unasked.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref().filter(|path| !gltf::is_gltf(path))
    }

    /// The folder that paths in the scene start from.
    pub fn folder(&self) -> &Path {
        self.path
            .as_deref()
            .and_then(Path::parent)
            .unwrap_or(Path::new(""))
    }

    /// What an import had to leave out.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Saves `scene` atomically, keeping the comments of the file that was opened. A path that ends
    /// in `.gltf` or `.glb` is an export, and the document stays as it was.
    pub fn save(&mut self, scene: &Scene, path: &Path) -> Result<(), Error> {
        scene.check()?;
        if gltf::is_gltf(path) {
            return Ok(cymatic_files::save(path, gltf::export(scene, path))?);
        }
        let record = write::scene(scene);
        let updated = self
            .text
            .as_ref()
            .and_then(|text| record.update(text, &write::scene(&self.scene)).ok());
        // An update pairs old tables with new by likeness, so it is proved before it is trusted.
        let says_the_same =
            |text: &String| read::scene(&Text::new(path, text)).is_ok_and(|read| read == *scene);
        let text = updated
            .filter(says_the_same)
            .unwrap_or_else(|| record.to_string());
        cymatic_files::save(path, &text)?;
        *self = Self {
            scene: scene.clone(),
            path: Some(path.into()),
            text: Some(Text::new(path, &text)),
            warnings: Vec::new(),
        };
        Ok(())
    }
}
