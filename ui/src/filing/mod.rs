//! Opening, saving, reloading and recovering, for both windows.
//!
//! A screen calls [`Filing::begin_frame`] first, and makes its requests once its panels are drawn,
//! so that they include what was being typed.

mod questions;
mod recovery;
mod watch;
mod work;

use std::path::Path;
use std::time::Instant;

use egui::{Context, ViewportCommand};
pub(crate) use work::{Failure, Work};

use self::questions::Question;
use self::recovery::Recovery;
use self::watch::Watch;
use crate::widgets::{self, Browser};

/// Seconds between looks at the file, and at least between copies of unsaved work.
const PERIOD: f64 = 0.5;
/// Work that is slow to write is copied less often: for one part in this many of the time,
const REST: f64 = 50.0;
/// but with at most these seconds between copies.
const LONGEST_REST: f64 = 5.0;

/// Something that would close the open work.
enum Departure<W: Work> {
    Open(W::Other),
    Recover(W::Other, Recovery),
    Quit,
}

pub(crate) struct Filing<W: Work> {
    question: Option<Question<W>>,
    watch: Watch,
    /// Whether the file holds edits from outside that could not be read.
    is_file_faulty: bool,
    recovery: Recovery,
    /// The revision that the recovery copy holds.
    copied: Option<u64>,
    /// Of a run of failures to copy, only the first is reported.
    is_copy_failing: bool,
    next_look: f64,
    next_copy: f64,
    is_stopped: Box<dyn Fn() -> bool>,
    /// Whether it was stopped by the start of this frame.
    must_quit: bool,
    is_quitting: bool,
    outcome: Outcome,
}

/// What has happened in a frame.
#[derive(Default)]
pub(crate) struct Outcome {
    pub(crate) has_opened: bool,
    pub(crate) has_saved: bool,
}

impl<W: Work> Filing<W> {
    /// `unsaved` is the folder for recovery copies. Once `is_stopped`, the window closes unasked.
    pub(crate) fn new(unsaved: &Path, is_stopped: Box<dyn Fn() -> bool>) -> Self {
        Self {
            question: None,
            watch: Watch::default(),
            is_file_faulty: false,
            recovery: Recovery::new(unsaved),
            copied: None,
            is_copy_failing: false,
            next_look: 0.0,
            next_copy: 0.0,
            is_stopped,
            must_quit: false,
            is_quitting: false,
            outcome: Outcome::default(),
        }
    }

    /// Offers back any work that a crash left behind.
    pub(crate) fn offer_recovery(&mut self) {
        self.question = Recovery::left_behind(self.recovery.folder()).map(Question::Recover);
    }

    /// Removes the copy of unsaved work, for a window whose work lives on without it.
    pub(crate) fn discard_copy(&mut self) {
        self.recovery.discard();
    }

    pub(crate) fn is_asking(&self) -> bool {
        self.question.is_some()
    }

    pub(crate) fn is_quitting(&self) -> bool {
        self.is_quitting
    }

    /// Whether closing would lose the work: it is edited, or its file is gone.
    pub(crate) fn is_unsaved(&self, work: &W) -> bool {
        work.is_edited() || self.watch.is_gone
    }

    pub(crate) fn browse(&mut self, work: &W) {
        let browser = Browser::open(&work.dialog_folder(), W::EXTENSIONS);
        self.question = Some(Question::WhichFile(browser));
    }

    /// Opens a file. A bad one shows its error, and nothing else happens.
    pub(crate) fn open_path(&mut self, work: &mut W, path: &Path) {
        match W::read(path) {
            Ok(other) => self.open(work, other),
            Err(error) => work.notices().error(error),
        }
    }

    pub(crate) fn open(&mut self, work: &mut W, other: W::Other) {
        self.leave(work, Departure::Open(other));
    }

    pub(crate) fn quit(&mut self, work: &mut W) {
        self.leave(work, Departure::Quit);
    }

    pub(crate) fn save(&mut self, work: &mut W) {
        self.save_then(work, None);
    }

    /// A name with none of these extensions gets the first.
    pub(crate) fn save_as(&mut self, work: &W, extensions: &'static [&'static str]) {
        self.ask_where(work, extensions, None);
    }

    /// Ends any typing if the work `is_wanted` by a shortcut in this frame, or may be closed.
    pub(crate) fn begin_frame(&mut self, context: &Context, is_wanted: bool) {
        self.must_quit = (self.is_stopped)();
        let may_close = context.input(|input| {
            input.viewport().close_requested() || !input.raw.dropped_files.is_empty()
        });
        if is_wanted || may_close || self.must_quit {
            widgets::finish_typing(context);
        }
    }

    /// Whether a frame is needed: to close, to copy unsaved work, or to follow the file.
    pub(crate) fn has_news(&self, work: &W, is_busy: bool) -> bool {
        let is_copy_behind = self.copied != self.is_unsaved(work).then(|| work.revision());
        let is_watching = !is_busy && !self.is_asking();
        (self.is_stopped)()
            || (is_copy_behind && !self.is_copy_failing)
            || (is_watching && work.path().is_some_and(|path| self.watch.is_behind(path)))
    }

    /// Watches the file and the window's close button, and shows any question. Nothing is reloaded
    /// while the work `is_busy`.
    pub(crate) fn end_frame(&mut self, context: &Context, work: &mut W, is_busy: bool) -> Outcome {
        let time = context.time();
        if self.must_quit {
            work.settle();
            self.keep_unsaved(work);
            self.is_quitting = true;
        }
        if time >= self.next_look && !is_busy && !self.is_asking() {
            self.next_look = time + PERIOD;
            self.look_at_file(work, false);
        }
        if time >= self.next_copy {
            let start = Instant::now();
            self.keep_unsaved(work);
            let rest = REST * start.elapsed().as_secs_f64();
            self.next_copy = time + rest.clamp(PERIOD, LONGEST_REST);
        }
        if context.input(|input| input.viewport().close_requested()) && !self.is_quitting {
            self.quit(work);
            if !self.is_quitting {
                context.send_viewport_cmd(ViewportCommand::CancelClose);
            }
        }
        if let Some(question) = self.question.take() {
            self.ask(context, work, question);
        }
        if self.is_quitting {
            context.send_viewport_cmd(ViewportCommand::Close);
        }
        std::mem::take(&mut self.outcome)
    }

    /// Goes ahead, unless there is unsaved work to ask about.
    fn leave(&mut self, work: &mut W, departure: Departure<W>) {
        work.settle();
        match self.is_unsaved(work) {
            true => self.question = Some(Question::SaveFirst(departure)),
            false => self.depart(work, departure),
        }
    }

    fn depart(&mut self, work: &mut W, departure: Departure<W>) {
        let (other, copy) = match departure {
            Departure::Open(other) => (other, None),
            Departure::Recover(other, copy) => (other, Some(copy)),
            Departure::Quit => {
                self.is_quitting = true;
                return self.recovery.discard();
            }
        };
        if let Err(error) = work.change_to(other) {
            return work.notices().error(error);
        }
        self.recovery.discard();
        (self.watch, self.is_file_faulty, self.copied) = Default::default();
        self.outcome.has_opened = true;
        if let Some(copy) = copy {
            if copy.is_outdated() && work.path().is_some() && work.is_edited() {
                self.question = Some(Question::Reload);
            }
            self.recovery = copy;
        }
    }

    /// Saves, and on success goes on to what was waiting for that.
    fn save_then(&mut self, work: &mut W, then: Option<Departure<W>>) {
        work.settle();
        self.look_at_file(work, true);
        if self.is_file_faulty && !self.watch.is_gone {
            self.question = Some(Question::Overwrite(then));
        } else if !self.is_asking() {
            self.write_own_file(work, then);
        }
    }

    fn write_own_file(&mut self, work: &mut W, then: Option<Departure<W>>) {
        match work.path().map(Path::to_owned) {
            Some(path) => self.write(work, &path, then),
            None => self.ask_where(work, &["toml"], then),
        }
    }

    fn ask_where(
        &mut self,
        work: &W,
        extensions: &'static [&'static str],
        then: Option<Departure<W>>,
    ) {
        let name = format!("{}.{}", widgets::file_stem(&work.title()), extensions[0]);
        let browser = Browser::save(&work.dialog_folder(), &name, extensions);
        self.question = Some(Question::WhereTo(browser, then));
    }

    fn write(&mut self, work: &mut W, path: &Path, then: Option<Departure<W>>) {
        work.settle();
        if let Err(error) = work.save(path) {
            return work.notices().error(format!(
                "{error}. Your work is still here, and Save as can put it elsewhere."
            ));
        }
        // An export leaves the work's own file as it was.
        if work.path() == Some(path) {
            self.watch.has_changed(path, true);
            self.is_file_faulty = false;
        }
        self.outcome.has_saved = true;
        self.keep_unsaved(work);
        work.notices().clear_errors();
        work.notices().tell(format!("Saved {}", path.display()));
        if let Some(departure) = then {
            self.depart(work, departure);
        }
    }

    fn keep_unsaved(&mut self, work: &mut W) {
        if !self.is_unsaved(work) {
            (self.copied, self.is_copy_failing) = (None, false);
            self.recovery.discard();
        } else if !self.is_quitting && self.copied != Some(work.revision()) {
            let kept = self.recovery.keep(work.path(), |copy| work.save_copy(copy));
            self.copied = kept.is_ok().then_some(work.revision());
            let was_failing = std::mem::replace(&mut self.is_copy_failing, kept.is_err());
            if !was_failing && let Err(error) = kept {
                let warning = format!("Unsaved work would not outlive a crash: {error}");
                work.notices().error(warning);
            }
        }
    }

    /// Follows an edit made outside, or asks first if that would replace unsaved changes.
    fn look_at_file(&mut self, work: &mut W, is_thorough: bool) {
        if !(work.path()).is_some_and(|path| self.watch.has_changed(path, is_thorough)) {
            return;
        }
        let (is_edited, is_new) = (work.is_edited(), work.reread());
        if std::mem::replace(&mut self.is_file_faulty, is_new.is_err()) {
            work.notices().clear_errors();
        }
        match is_new {
            Ok(true) if is_edited => self.question = Some(Question::Reload),
            Ok(true) => reload(work),
            Ok(false) => {}
            Err(error) => work.notices().error(error),
        }
    }
}

fn reload(work: &mut impl Work) {
    work.revert();
    let news = "Reloaded the file, which was edited outside.";
    work.notices().tell(news);
}
