//! Scenes in files: Cymatic's own, glTF, and those that are built in.

mod doubts;
mod gltf;
mod read;
mod recording;
mod stems;
mod write;

use std::path::{Path, PathBuf};

use cymatic_files::Text;
pub(crate) use recording::Recording;
pub use stems::{render_mix_and_stems, render_stems};

use crate::{Error, MATERIALS, Object, Scene, Shape, Sound};

/// The version of the scene file, and of what a glTF file holds in its extras.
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
built_in!("rattle", "teapot", "topple", "bowl", "door", "coins");

/// A scene, and where it came from.
#[derive(Clone, Debug, Default)]
pub struct Document {
    scene: Scene,
    /// Where the scene's paths start from, which saving elsewhere does not change.
    folder: PathBuf,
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
            return Self::parse(Text::new(path, SOURCES[index]));
        }
        if !path.exists() && path.extension().is_none() && path.components().count() == 1 {
            let error = cymatic_files::Error::new(path, "there is no such file or built-in scene");
            let hint = cymatic_files::did_you_mean(&name, SCENES.iter().copied());
            return Err(error.hint(hint).into());
        }
        let folder = folder_of(path).into();
        if gltf::is_gltf(path) {
            let (scene, warnings) = gltf::import(path)?;
            return Ok(Self {
                folder,
                warnings,
                ..Self::new(scene)
            });
        }
        Ok(Self {
            folder,
            path: Some(path.into()),
            ..Self::parse(Text::read(path, MEGABYTES)?)?
        })
    }

    fn parse(text: Text) -> Result<Self, Error> {
        let (scene, warnings) = read::scene_and_warnings(&text)?;
        Ok(Self {
            warnings,
            text: Some(text),
            ..Self::new(scene)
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
        self.path.as_deref()
    }

    /// The folder that paths in the scene start from.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// What the scene should call a file: its path from that folder, if it lies within it.
    pub fn name_of(&self, file: &Path) -> String {
        name_from(&self.folder, file)
    }

    /// What an import had to leave out, or what a scene file is unlikely to mean.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Saves `scene` atomically, keeping the comments of the file that was opened. A path that ends
    /// in `.gltf` or `.glb` is an export, and the document stays as it was.
    pub fn save(&mut self, scene: &Scene, path: &Path) -> Result<(), Error> {
        scene.check()?;
        let moved = self.as_seen_from(folder_of(path), scene);
        if gltf::is_gltf(path) {
            return Ok(cymatic_files::save(path, gltf::export(&moved, path))?);
        }
        let record = write::scene(&moved);
        let update = |text| {
            record
                .update(text, &write::scene(&read::scene(text).ok()?))
                .ok()
        };
        let read_back = |text: &str| {
            let fits = text.len() as u64 <= MEGABYTES << 20;
            fits.then(|| read::scene(&Text::new(path, text)).ok())?
        };
        // An update pairs old tables with new by likeness, so it is proved before it is trusted.
        let updated = self.text.as_ref().and_then(update);
        let text = updated
            .filter(|text| read_back(text).as_ref() == Some(&moved))
            .or_else(|| Some(record.to_string()).filter(|text| read_back(text).is_some()))
            .ok_or_else(|| {
                let cause = "the scene is too large for a scene file; save it as .glb";
                cymatic_files::Error::new(path, cause)
            })?;
        let bytes = match &self.text {
            Some(old) => old.encode(&text),
            None => text.into_bytes(),
        };
        let text = Text::decode(path, &bytes)?;
        cymatic_files::save(path, bytes)?;
        (self.scene, self.path, self.text) = (scene.clone(), Some(path.into()), Some(text));
        Ok(())
    }

    /// The scene, with a full path for each file that would not be found from `folder`.
    fn as_seen_from(&self, folder: &Path, scene: &Scene) -> Scene {
        let mut scene = scene.clone();
        let instruments = scene
            .objects
            .iter_mut()
            .flat_map(|it| &mut it.sound.instrument);
        let recordings = scene
            .materials
            .iter_mut()
            .flat_map(|it| it.recording.iter_mut().chain(&mut it.samples));
        for name in instruments.chain(recordings) {
            let find = |folder: &Path| {
                cymatic_files::whole_path(&cymatic_files::resolve(folder, name))
                    .filter(|path| path.is_file())
            };
            if let Some(file) =
                find(&self.folder).filter(|file| find(folder).as_ref() != Some(file))
            {
                *name = file.to_string_lossy().into();
            }
        }
        scene
    }
}

/// What a scene file's material of this name is like, if it does not say.
fn usual_like(name: &str) -> &'static str {
    let hidden = MATERIALS
        .iter()
        .find(|known| known.eq_ignore_ascii_case(name));
    hidden.unwrap_or(&"wood")
}

/// What a scene file's object has for the keys that it leaves out. Only the scene's own materials
/// give a body its values, since files that name the built-in ones must keep their motion.
fn usual_object(scene: &Scene, shape: Shape, sound: &Sound) -> Object {
    match scene.own_material(&sound.material) {
        Some(material) => Object::made_of("", shape, material),
        None => Object::new("", shape),
    }
}

/// What a scene in `folder` calls a file.
fn name_from(folder: &Path, file: &Path) -> String {
    let [folder, file] = [&Path::new(".").join(folder), file]
        .map(|path| std::path::absolute(path).unwrap_or(path.into()));
    file.strip_prefix(folder)
        .unwrap_or(&file)
        .to_string_lossy()
        .into()
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}
