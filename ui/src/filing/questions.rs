//! The dialogs that keep work from being lost.

use egui::Context;

use super::recovery::{Offer, Recovery};
use super::{Departure, Filing, Work};
use crate::widgets::{Browsed, Browser, question};

/// Those about a save hold what is waiting for it.
pub(super) enum Question<W: Work> {
    WhichFile(Browser),
    WhereTo(Browser, Option<Departure<W>>),
    SaveFirst(Departure<W>),
    Reload,
    /// The file has been edited outside, and does not open.
    Overwrite(Option<Departure<W>>),
    Recover(Recovery),
}

#[derive(Clone, Copy)]
enum Answer {
    Save,
    Discard,
    Cancel,
}

impl<W: Work> Filing<W> {
    /// Shows a question, and acts on its answer or puts it back.
    pub(super) fn ask(&mut self, context: &Context, work: &mut W, asked: Question<W>) {
        use Answer::*;
        let title = work.title();
        match asked {
            Question::WhichFile(mut browser) => match browser.show(context) {
                Browsed::Waiting => self.question = Some(Question::WhichFile(browser)),
                Browsed::Chosen(path) => self.open_path(work, &path),
                Browsed::Cancelled => {}
            },
            Question::WhereTo(mut browser, then) => match browser.show(context) {
                Browsed::Waiting => self.question = Some(Question::WhereTo(browser, then)),
                Browsed::Chosen(path) => self.write(work, &path, then),
                Browsed::Cancelled => {}
            },
            Question::SaveFirst(departure) => {
                let detail = format!("Your changes to {title} are not in a file yet.");
                let answers = [("Save", Save), ("Discard", Discard), ("Cancel", Cancel)];
                match question(context, "Save your changes?", &detail, &answers) {
                    None => self.question = Some(Question::SaveFirst(departure)),
                    Some(Save) => self.save_then(work, Some(departure)),
                    Some(Discard) => self.depart(work, departure),
                    Some(Cancel) => {}
                }
            }
            Question::Reload => {
                let detail = format!(
                    "{title} was edited outside, and you have unsaved changes here. A reload can be undone."
                );
                let answers = [("Reload", true), ("Keep mine", false)];
                match question(context, "The file has changed", &detail, &answers) {
                    None => self.question = Some(Question::Reload),
                    Some(true) => super::reload(work),
                    Some(false) => {}
                }
            }
            Question::Overwrite(then) => {
                let detail = format!(
                    "{title} was edited outside, and its file now has a fault. Saving over it would lose those edits."
                );
                let answers = [
                    ("Save elsewhere", Save),
                    ("Overwrite", Discard),
                    ("Cancel", Cancel),
                ];
                match question(context, "The file has changed", &detail, &answers) {
                    None => self.question = Some(Question::Overwrite(then)),
                    Some(Save) => self.ask_where(work, &["toml"], then),
                    Some(Discard) => self.write_own_file(work, then),
                    Some(Cancel) => {}
                }
            }
            Question::Recover(copy) => match copy.offer(context) {
                Offer::Waiting(copy) => self.question = Some(Question::Recover(copy)),
                Offer::Accepted(copy) => match W::read_copy(copy.path(), copy.origin()) {
                    Ok(other) => self.leave(work, Departure::Recover(other, copy)),
                    Err(error) => work.notices().error(error),
                },
                Offer::Declined => {}
            },
        }
    }
}
