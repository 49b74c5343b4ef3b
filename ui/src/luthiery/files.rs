//! How an instrument or a setlist is filed.

use std::path::{Path, PathBuf};

use cymatic_files::Text;
use cymatic_instruments::library::{self, Playable};
use cymatic_instruments::setlist::{Layer, Preset, Setlist, SetlistFile};
use cymatic_live::{Document, Gig, Session};

use super::bench::Bench;
use super::setlist::Arrival;
use crate::filing::{Failure, Work};
use crate::widgets::Notices;

/// What has been read, and could be put on the bench.
pub(super) enum Opened {
    Instrument(Box<Document>),
    Setlist(Box<Arrival>),
}

impl From<Playable> for Opened {
    fn from(playable: Playable) -> Self {
        match playable {
            Playable::Instrument(file) => Self::Instrument(Document::new(file).into()),
            Playable::Setlist(file) => Self::Setlist(Box::new(file.into())),
        }
    }
}

impl Opened {
    /// A setlist that has no file, with one instrument as its only preset.
    pub(super) fn new_setlist(instrument: &str) -> Result<Self, Failure> {
        let (mut setlist, mut preset) = (Setlist::default(), Preset::new(""));
        preset.layers.push(Layer::new(instrument));
        setlist.presets.push(preset);
        let file = SetlistFile::default().revised(&setlist)?;
        Ok(Playable::Setlist(file).into())
    }
}

impl Work for Bench {
    type Other = Opened;
    const EXTENSIONS: &[&str] = &["toml"];

    fn read(path: &Path) -> Result<Opened, Failure> {
        Ok(library::find_playable(path)?.into())
    }

    fn read_copy(copy: &Path, origin: Option<&Path>) -> Result<Opened, Failure> {
        let Ok(Playable::Setlist(work)) = library::find_playable(copy) else {
            return Ok(Opened::Instrument(Document::recover(copy, origin)?.into()));
        };
        let file = origin.and_then(|path| SetlistFile::open(path).ok());
        let unfiled = || SetlistFile::parse(Text::new("untitled", work.text()));
        Ok(Opened::Setlist(Box::new(Arrival {
            is_orphan: file.is_none(),
            file: file.map_or_else(unfiled, Ok)?,
            unsaved: Some(work.setlist().clone()),
        })))
    }

    fn change_to(&mut self, other: Opened) -> Result<(), Failure> {
        match other {
            Opened::Instrument(document) => self.open(*document),
            Opened::Setlist(_) if self.live.device().is_none() => {
                return Err("A setlist cannot be opened inside a host.".into());
            }
            Opened::Setlist(arrival) => self.open_setlist(*arrival),
        }
        Ok(())
    }

    fn title(&self) -> String {
        (self.live.gig()).map_or_else(|| self.document().title(), |gig| gig.file().title())
    }

    fn path(&self) -> Option<&Path> {
        (self.live.gig()).map_or(self.document().path(), |gig| gig.file().path())
    }

    fn dialog_folder(&self) -> PathBuf {
        if let Some(folder) = self.path().and_then(Path::parent) {
            return Path::new(".").join(folder);
        }
        // If this fails, the dialog says why.
        let _ = std::fs::create_dir_all(&self.library_folder);
        self.library_folder.clone()
    }

    fn revision(&self) -> u64 {
        self.revision
    }

    fn is_edited(&self) -> bool {
        match self.setlist.as_ref().zip(self.live.gig()) {
            Some((open, gig)) => open.is_orphan || gig.is_edited(),
            None => self.document().is_edited(),
        }
    }

    fn save(&mut self, path: &Path) -> Result<(), Failure> {
        let Some(saved) = self.with_gig(|gig| gig.save(path)) else {
            return Ok(self.with_session(|session| session.save(path))?);
        };
        saved?;
        self.setlist.iter_mut().for_each(|it| it.is_orphan = false);
        // Its files are now named from this folder.
        self.reload_setlist();
        Ok(())
    }

    fn save_copy(&self, path: &Path) -> Result<(), Failure> {
        Ok(match self.live.gig() {
            Some(gig) => cymatic_files::save(path, gig.file().text()),
            None => cymatic_files::save(path, self.document().text()),
        }?)
    }

    fn reread(&mut self) -> Result<bool, Failure> {
        match self.live.gig_mut() {
            Some(gig) => Ok(gig.reread()?),
            None => Ok(self.live.session_mut().reread()?),
        }
    }

    fn revert(&mut self) {
        if self.with_gig(Gig::revert).is_none() {
            self.with_session(Session::revert);
        }
    }

    fn notices(&mut self) -> &mut Notices {
        &mut self.notices
    }
}
