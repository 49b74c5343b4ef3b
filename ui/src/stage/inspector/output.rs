//! The sound device.

use std::thread::{self, JoinHandle};

use cymatic_audio::HostInfo;
use egui::Ui;

use super::button;
use crate::stage::Workspace;
use crate::widgets;

#[derive(Default)]
pub(in crate::stage) struct Output {
    /// Listing them can take seconds, so it has a thread.
    found: Option<Vec<HostInfo>>,
    search: Option<JoinHandle<Vec<HostInfo>>>,
}

impl Output {
    /// Takes what a search has found, and says whether one was going on.
    pub(in crate::stage) fn look(&mut self) -> bool {
        let was_searching = self.search.is_some();
        let done = self.search.take_if(|search| search.is_finished());
        self.found = done
            .map(|it| it.join().unwrap_or_default())
            .or(self.found.take());
        was_searching
    }

    pub(super) fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace) {
        widgets::section(ui, "Sound");
        let playing = workspace.player.stream().connected();
        let playing = playing.map(|to| {
            format!(
                "{} on {}, {} channels at {} Hz.",
                to.device, to.host, to.channels, to.rate
            )
        });
        widgets::note(ui, playing.as_deref().unwrap_or("No sound card was found."));
        let mut options = workspace.stream.clone();
        widgets::output_menu(ui, &mut options, self.found.as_deref().unwrap_or_default());
        widgets::buffer_menu(ui, &mut options);
        if options != workspace.stream {
            match workspace.player.stream().configure(options.clone()) {
                Ok(()) => workspace.stream = options,
                Err(error) => workspace.notices.error(error),
            }
        }
        if (button(ui, "Look again") || self.found.is_none()) && self.search.is_none() {
            self.search = Some(thread::spawn(cymatic_audio::hosts));
        }
    }
}
