//! The desktop's own file dialog.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::time::{Duration, Instant};

use egui::Context;

/// A dialog that cannot open answers as one that was cancelled, only sooner than a person could.
const QUICKEST_CANCEL: Duration = Duration::from_secs(1);

/// What became of it.
#[derive(Debug)]
pub(super) enum Answer {
    Chosen(PathBuf),
    Cancelled,
    /// The desktop has no dialog to offer.
    Missing,
}

/// One that is open. A thread waits for it, so that frames go on.
#[derive(Debug)]
pub(super) struct SystemDialog(Receiver<Answer>);

impl SystemDialog {
    /// Asks where to save if there is a `name` to offer, and otherwise what to open.
    pub(super) fn open(
        context: &Context,
        title: &str,
        folder: &Path,
        name: Option<&str>,
        extensions: &[&str],
    ) -> Option<Self> {
        if !crate::shell::is_own_window(context) || !may_have_dialogs() {
            return None;
        }
        // Some desktops mind the letter case.
        let cases = |known: &&str| [known.to_string(), known.to_uppercase()];
        let patterns = Vec::from_iter(extensions.iter().flat_map(cases));
        let dialog = rfd::AsyncFileDialog::new()
            .set_title(title)
            .set_directory(folder)
            .add_filter(extensions.join(", "), &patterns);
        let (start, context) = (Instant::now(), context.clone());
        let chosen: std::pin::Pin<Box<dyn Future<Output = _> + Send>> = match name {
            Some(name) => Box::pin(dialog.set_file_name(name).save_file()),
            None => Box::pin(dialog.pick_file()),
        };
        let (sender, answer) = mpsc::channel();
        std::thread::spawn(move || {
            let _ = sender.send(match pollster::block_on(chosen) {
                Some(file) => Answer::Chosen(file.into()),
                None if start.elapsed() < QUICKEST_CANCEL => Answer::Missing,
                None => Answer::Cancelled,
            });
            context.request_repaint();
        });
        Some(Self(answer))
    }

    pub(super) fn answer(&self) -> Option<Answer> {
        match self.0.try_recv() {
            Ok(answer) => Some(answer),
            Err(TryRecvError::Empty) => None,
            Err(TryRecvError::Disconnected) => Some(Answer::Missing),
        }
    }
}

/// On Linux they come over the session's bus. With none, asking would start one.
fn may_have_dialogs() -> bool {
    let variable = std::env::var_os;
    cfg!(any(windows, target_os = "macos"))
        || variable("DBUS_SESSION_BUS_ADDRESS").is_some()
        || variable("XDG_RUNTIME_DIR").is_some_and(|run| Path::new(&run).join("bus").exists())
}
