//! Opening, saving, reloading and recovering, and the questions that keep work from being lost.

use std::path::{Path, PathBuf};

use cymatic_files::Text;
use cymatic_instruments::InstrumentFile;
use cymatic_lattice::Instrument;
use egui::{Context, ViewportCommand};

use super::bench::Bench;
use super::document::Document;
use crate::recovery::{Offer, Recovery};
use crate::widgets::{self, Browsed, Browser, Unsaved};

/// Seconds between looks at the file, and between copies of unsaved work.
const PERIOD: f64 = 0.5;
/// The largest copy that is read back, which is far more than a save allows.
const MOST_MEGABYTES: u64 = 256;

/// Something that would take the open instrument off the bench.
pub(super) enum Departure {
    Open(Box<Document>),
    Quit,
}

enum Dialog {
    Open(Browser),
    SaveAs(Browser, Option<Departure>),
    Unsaved(Departure),
    ChangedOutside(Box<Instrument>),
    Recover(Recovery),
}

pub(super) struct Files {
    dialog: Option<Dialog>,
    recovery: Recovery,
    /// The revision that the recovery copy holds.
    kept: Option<u64>,
    /// Where the dialogs start for an instrument that has no file.
    library: PathBuf,
    next_look: f64,
    is_quitting: bool,
    /// Counts the documents opened, and the saves.
    pub(super) opened: u64,
    pub(super) saves: u64,
}

impl Files {
    /// `data` is the folder of the user's own files.
    pub(super) fn new(data: &Path) -> Self {
        let unsaved = data.join("unsaved");
        Self {
            dialog: Recovery::left_behind(&unsaved).map(Dialog::Recover),
            recovery: Recovery::new(&unsaved),
            kept: None,
            library: data.join("instruments"),
            next_look: 0.0,
            is_quitting: false,
            opened: 0,
            saves: 0,
        }
    }

    pub(super) fn is_asking(&self) -> bool {
        self.dialog.is_some()
    }

    pub(super) fn browse(&mut self, bench: &Bench) {
        self.dialog = Some(Dialog::Open(Browser::open(&self.folder(bench), &["toml"])));
    }

    /// Opens a file. A bad one shows its error, and nothing else happens.
    pub(super) fn open_path(&mut self, bench: &mut Bench, path: &Path) {
        match InstrumentFile::open(path) {
            Ok(file) => self.open(bench, file),
            Err(error) => bench.notices.error(error),
        }
    }

    pub(super) fn open(&mut self, bench: &mut Bench, file: InstrumentFile) {
        self.ask_to(bench, Departure::Open(Document::new(file).into()));
    }

    /// Goes ahead, unless there is unsaved work to ask about.
    pub(super) fn ask_to(&mut self, bench: &mut Bench, departure: Departure) {
        match bench.document.is_unsaved() {
            true => self.dialog = Some(Dialog::Unsaved(departure)),
            false => self.depart(bench, departure),
        }
    }

    fn depart(&mut self, bench: &mut Bench, departure: Departure) {
        self.recovery.discard();
        match departure {
            Departure::Open(document) => {
                bench.open(*document);
                self.opened += 1;
            }
            Departure::Quit => self.is_quitting = true,
        }
    }

    /// Saves, and on success goes on to what was waiting for that.
    pub(super) fn save(&mut self, bench: &mut Bench, then: Option<Departure>) {
        self.reload(bench);
        match bench.document.path().map(Path::to_owned) {
            _ if self.is_asking() => {}
            Some(path) => self.write(bench, &path, then),
            None => self.save_as(bench, then),
        }
    }

    pub(super) fn save_as(&mut self, bench: &Bench, then: Option<Departure>) {
        let name = format!("{}.toml", widgets::file_stem(&bench.document.title()));
        let browser = Browser::save(&self.folder(bench), &name, &["toml"]);
        self.dialog = Some(Dialog::SaveAs(browser, then));
    }

    fn write(&mut self, bench: &mut Bench, path: &Path, then: Option<Departure>) {
        let moved = bench.document.moved_to(path);
        if let Err(error) = bench.document.save(path, &moved) {
            return bench.notices.not_saved(error);
        }
        bench.set(moved);
        self.saves += 1;
        self.keep_unsaved(bench);
        bench.notices.clear_errors();
        bench.notices.tell(format!("Saved {}", path.display()));
        if let Some(departure) = then {
            self.depart(bench, departure);
        }
    }

    fn folder(&self, bench: &Bench) -> PathBuf {
        if bench.document.path().is_some() {
            return Path::new(".").join(bench.document.folder());
        }
        // If this fails, the dialog says why.
        let _ = std::fs::create_dir_all(&self.library);
        self.library.clone()
    }

    /// Watches the file and the window's close button, and shows any question.
    pub(super) fn show(&mut self, context: &Context, bench: &mut Bench, is_busy: bool) {
        let (time, is_closing) =
            context.input(|input| (input.time, input.viewport().close_requested()));
        if time >= self.next_look && !is_busy {
            self.next_look = time + PERIOD;
            if !self.is_asking() {
                self.reload(bench);
            }
            self.keep_unsaved(bench);
        }
        if is_closing && !self.is_quitting {
            self.ask_to(bench, Departure::Quit);
            if !self.is_quitting {
                context.send_viewport_cmd(ViewportCommand::CancelClose);
            }
        }
        if let Some(dialog) = self.dialog.take() {
            self.ask(context, bench, dialog);
        }
        if self.is_quitting {
            context.send_viewport_cmd(ViewportCommand::Close);
        }
    }

    /// Closes with no question asked. Unsaved work is offered at the next start.
    pub(super) fn quit_now(&mut self, bench: &mut Bench) {
        self.keep_unsaved(bench);
        self.is_quitting = true;
    }

    fn keep_unsaved(&mut self, bench: &mut Bench) {
        if !bench.document.is_unsaved() {
            self.kept = None;
            self.recovery.discard();
        } else if !self.is_quitting && self.kept != Some(bench.revision) {
            let (document, notices) = (&bench.document, &mut bench.notices);
            let save = |copy: &Path| cymatic_files::save(copy, document.text());
            let is_kept = self.recovery.keep(document.path(), notices, save);
            self.kept = is_kept.then_some(bench.revision);
        }
    }

    fn reload(&mut self, bench: &mut Bench) {
        let is_edited = bench.document.is_edited();
        match bench.document.reread() {
            Ok(Some(theirs)) if is_edited => {
                self.dialog = Some(Dialog::ChangedOutside(theirs.into()))
            }
            Ok(Some(theirs)) => take(bench, theirs),
            Ok(None) => {}
            Err(error) => bench.notices.error(error),
        }
    }

    fn ask(&mut self, context: &Context, bench: &mut Bench, dialog: Dialog) {
        let title = bench.document.title();
        match dialog {
            Dialog::Open(mut browser) => match browser.show(context) {
                Browsed::Waiting => self.dialog = Some(Dialog::Open(browser)),
                Browsed::Chosen(path) => self.open_path(bench, &path),
                Browsed::Cancelled => {}
            },
            Dialog::SaveAs(mut browser, then) => match browser.show(context) {
                Browsed::Waiting => self.dialog = Some(Dialog::SaveAs(browser, then)),
                Browsed::Chosen(path) => self.write(bench, &path, then),
                Browsed::Cancelled => {}
            },
            Dialog::Unsaved(departure) => match widgets::ask_to_save(context, &title) {
                None => self.dialog = Some(Dialog::Unsaved(departure)),
                Some(Unsaved::Save) => self.save(bench, Some(departure)),
                Some(Unsaved::Discard) => self.depart(bench, departure),
                Some(Unsaved::Cancel) => {}
            },
            Dialog::ChangedOutside(theirs) => {
                let detail = format!(
                    "{title} was edited outside, and you have unsaved changes here. A reload can be undone."
                );
                let answers = [("Reload", true), ("Keep mine", false)];
                match widgets::question(context, "The file has changed", &detail, &answers) {
                    None => self.dialog = Some(Dialog::ChangedOutside(theirs)),
                    Some(true) => take(bench, *theirs),
                    Some(false) => {}
                }
            }
            Dialog::Recover(copy) => match copy.offer(context) {
                Offer::Waiting(copy) => self.dialog = Some(Dialog::Recover(copy)),
                Offer::Accepted(copy) => self.recover(bench, copy),
                Offer::Declined => {}
            },
        }
    }

    fn recover(&mut self, bench: &mut Bench, copy: Recovery) {
        match Text::read(copy.path(), MOST_MEGABYTES).and_then(InstrumentFile::parse) {
            Ok(work) => {
                let document = Document::recovered(work, copy.origin());
                self.depart(bench, Departure::Open(document.into()));
                self.recovery = copy;
            }
            Err(error) => bench.notices.error(error),
        }
    }
}

/// Takes the file's instrument as an edit, so that it rings on and can be undone.
fn take(bench: &mut Bench, theirs: Instrument) {
    bench.history.end_gesture();
    bench.set(theirs);
    bench
        .notices
        .tell("Reloaded the file, which was edited outside.");
}
