//! What a window must do for its work to be filed.

use std::path::{Path, PathBuf};

use crate::widgets::Notices;

/// Why a file could not be used, in words for the user.
pub(crate) type Failure = Box<dyn std::error::Error>;

/// An open instrument or scene.
pub(crate) trait Work {
    /// Other work, which has been read and could take this one's place.
    type Other;
    /// Of the files that can be opened.
    const EXTENSIONS: &[&str];

    fn read(path: &Path) -> Result<Self::Other, Failure>;

    /// Reads a recovery copy, as unsaved changes to `origin` if that still opens.
    fn read_copy(copy: &Path, origin: Option<&Path>) -> Result<Self::Other, Failure>;

    /// Puts other work in its place. On failure it stays, with its changes.
    fn change_to(&mut self, other: Self::Other) -> Result<(), Failure>;

    fn title(&self) -> String;

    /// Its own file.
    fn path(&self) -> Option<&Path>;

    /// Where the dialogs start.
    fn dialog_folder(&self) -> PathBuf;

    /// Counts its changes.
    fn revision(&self) -> u64;

    /// Whether it differs from what was read or saved.
    fn is_edited(&self) -> bool;

    /// Takes in what is still on its way, before it is saved or closed.
    fn settle(&mut self) {}

    fn save(&mut self, path: &Path) -> Result<(), Failure>;

    /// Writes it elsewhere, and stays as it is.
    fn save_copy(&self, path: &Path) -> Result<(), Failure>;

    /// Reads its file again, and says whether that now describes something else. The work stays.
    fn reread(&mut self) -> Result<bool, Failure>;

    /// Becomes what its file describes, by an edit that can be undone.
    fn revert(&mut self);

    fn notices(&mut self) -> &mut Notices;
}
