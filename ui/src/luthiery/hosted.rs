//! The luthiery inside a host.

use std::any::Any;
use std::path::Path;

use super::scale::Scale;
use super::venue::Venue;
use super::{Host, Luthiery, LuthieryOptions};
use crate::widgets;

impl Luthiery {
    /// For a host's session, which it leaves as it finds it. It opens no device.
    pub fn hosted(host: impl Host, data: &Path) -> Self {
        let mut options = LuthieryOptions::new(host.controllers());
        (options.stream.input, options.no_demo) = (cymatic_audio::Input::Silence, true);
        let scale = host.tuning().map(Scale::kept).unwrap_or_default();
        let mut luthiery = Self::at(Venue::Host(Box::new(host)), options, data);
        luthiery.bench.set_scale(scale);
        luthiery
    }

    /// The host that it was given.
    pub fn host<H: Host>(&mut self) -> Option<&mut H> {
        (self.bench.live.host()? as &mut dyn Any).downcast_mut()
    }

    /// Closes a hosted one. Its work is the host's to keep, so no copy is left to recover.
    pub fn leave(mut self) {
        self.filing.discard_copy();
    }

    pub(super) fn follow_host(&mut self, context: &egui::Context) {
        let bench = &mut self.bench;
        if let Some(host) = bench.live.host() {
            if let Some(cause) = host
                .unread()
                .filter(|_| self.kept_unread_at != Some(bench.revision))
            {
                match should_replace(context, &cause) {
                    Some(true) => host.give_up_unread(),
                    Some(false) => self.kept_unread_at = Some(bench.revision),
                    None => {}
                }
            }
            bench.controllers = host.controllers();
            for fault in host.take_faults() {
                bench.notices.error(fault);
            }
        }
    }
}

/// Asks what is to become of a project's instrument that cannot be read.
fn should_replace(context: &egui::Context, cause: &str) -> Option<bool> {
    let detail = format!(
        "{cause}\n\nFor as long as the project keeps it, nothing that is done here is saved."
    );
    let answers = [("Replace it", true), ("Keep it", false)];
    widgets::question(
        context,
        "The saved instrument cannot be read",
        &detail,
        &answers,
    )
}
