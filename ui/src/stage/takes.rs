//! The bottom panel: records, plays, trims and renders takes.

use std::path::Path;
use std::sync::Arc;
use std::thread::JoinHandle;

use cymatic_audio::{RenderOptions, render_to_file};
use cymatic_foley::{
    Command, Edit, Error, Performance, Scene, Take, Transport, render_mix_and_stems,
};
use egui::{RichText, Ui, vec2};

use super::Workspace;
use crate::filing::Work;
use crate::theme;
use crate::widgets::{self, Browsed, Browser, Icon, Scale, icon_button};

/// Seconds after a take's last gesture that its trim can reach.
const TAIL: f64 = 8.0;
const SHORTEST: f64 = 0.05;

#[derive(Default)]
pub(super) struct Takes {
    /// The chosen take's index, and how many there were.
    chosen: usize,
    count: usize,
    /// Asks where to render, and whether with stems.
    browser: Option<(Browser, bool)>,
    rendering: Option<JoinHandle<Result<String, Error>>>,
}

impl Takes {
    pub(super) fn play_or_stop(&self, workspace: &Workspace) {
        match (
            &workspace.view.transport,
            workspace.view.scene.takes.get(self.chosen),
        ) {
            (Transport::Stopped, Some(take)) => workspace.send(Command::Play(take.name.clone())),
            _ => workspace.send(Command::Stop),
        }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, workspace: &mut Workspace) {
        let folder = &workspace.dialog_folder();
        let scene = workspace.view.scene.clone();
        // A take that has just been recorded is the one to hear.
        if std::mem::replace(&mut self.count, scene.takes.len()) != self.count {
            self.chosen = self.count.saturating_sub(1);
        }
        let take = scene.takes.get(self.chosen);
        ui.horizontal(|ui| {
            self.transport(ui, workspace);
            let Some(take) = take else {
                return widgets::note(ui, "Record a take, to replay, trim and render it.");
            };
            let names: Vec<_> = scene
                .takes
                .iter()
                .map(|take| take.name.as_str())
                .zip(0..)
                .collect();
            ui.allocate_ui(vec2(190.0, 26.0), |ui| {
                widgets::menu(ui, "Take", &mut self.chosen, &names)
            });
            trim(ui, workspace, take);
            if ui
                .button("Overdub")
                .on_hover_text("Records a new take over this one")
                .clicked()
            {
                workspace.send(Command::Overdub(take.name.clone()));
            }
            for (label, has_stems) in [("Render mix", false), ("Render stems", true)] {
                if ui
                    .add_enabled(self.rendering.is_none(), egui::Button::new(label))
                    .clicked()
                {
                    self.browser = Some((
                        Browser::save(folder, &format!("{}.wav", take.name), &["wav", "flac"]),
                        has_stems,
                    ));
                }
            }
            if icon_button(ui, Icon::BIN, "Delete take", 26.0, false)
                .on_hover_text("Delete take")
                .clicked()
            {
                workspace.edit(Edit::RemoveTake(take.name.clone()));
            }
        });
        if let Some(((browser, has_stems), take)) = self.browser.as_mut().zip(take) {
            match browser.show(ui.ctx()) {
                Browsed::Waiting => return,
                Browsed::Cancelled => {}
                Browsed::Chosen(path) => {
                    let (scene, folder, take, has_stems) = (
                        scene.clone(),
                        folder.to_owned(),
                        take.name.clone(),
                        *has_stems,
                    );
                    self.rendering = Some(std::thread::spawn(move || {
                        render(&scene, &folder, &take, &path, has_stems)
                    }));
                    workspace.notices.tell("Rendering…");
                }
            }
        }
        self.browser = None;
        match self
            .rendering
            .take_if(|thread| thread.is_finished())
            .map(JoinHandle::join)
        {
            Some(Ok(Ok(news))) => workspace.notices.tell(news),
            Some(Ok(Err(error))) => workspace.notices.error(error),
            _ => {}
        }
    }

    fn transport(&self, ui: &mut Ui, workspace: &Workspace) {
        let transport = &workspace.view.transport;
        let (is_stopped, is_recording) = (
            *transport == Transport::Stopped,
            *transport == Transport::Recording,
        );
        if icon_button(ui, Icon::RESTART, "Restart", 28.0, false)
            .on_hover_text("Put everything back (Home)")
            .clicked()
        {
            workspace.send(Command::Restart);
        }
        let (icon, label) = if is_stopped {
            (Icon::PLAY, "Play")
        } else {
            (Icon::STOP, "Stop")
        };
        if icon_button(ui, icon, label, 28.0, !is_stopped)
            .on_hover_text(format!("{label} (Space)"))
            .clicked()
        {
            self.play_or_stop(workspace);
        }
        if icon_button(ui, Icon::RECORD, "Record", 28.0, is_recording)
            .on_hover_text("Record a take (R)")
            .clicked()
        {
            workspace.send(if is_recording {
                Command::Stop
            } else {
                Command::Record
            });
        }
        let time = if is_stopped { 0.0 } else { workspace.view.time };
        let clock =
            RichText::new(format!("{}:{:04.1}", (time / 60.0).floor(), time % 60.0)).monospace();
        ui.label(clock.color(if is_recording { theme::RED } else { theme::DIM }));
        ui.add_space(8.0);
    }
}

/// A render that has begun is finished, even if the window closes.
impl Drop for Takes {
    fn drop(&mut self) {
        let _ = self.rendering.take().map(JoinHandle::join);
    }
}

fn trim(ui: &mut Ui, workspace: &mut Workspace, take: &Take) {
    let longest = take.events.last().map_or(0.0, |event| event.time) + TAIL;
    let (mut start, mut end) = (take.start, take.end.unwrap_or(longest));
    let mut slider = |label, value: &mut f64| {
        ui.allocate_ui(vec2(120.0, 26.0), |ui| {
            widgets::slider(ui, label, value, Scale::linear(0.0, longest, "s")).changed()
        })
        .inner
    };
    if slider("From", &mut start) | slider("To", &mut end) {
        let mut trimmed = take.clone();
        let end = end.max(SHORTEST);
        (trimmed.start, trimmed.end) = (
            start.clamp(0.0, end - SHORTEST),
            Some(end).filter(|end| *end < longest - SHORTEST),
        );
        workspace.edit(Edit::ChangeTake(take.name.clone(), trimmed));
    }
}

fn render(
    scene: &Arc<Scene>,
    folder: &Path,
    take: &str,
    path: &Path,
    has_stems: bool,
) -> Result<String, Error> {
    let mut performance = Performance::new(Scene::clone(scene), folder)?;
    performance.cue(take)?;
    let render = performance.render();
    let options = RenderOptions::new(render.length());
    let (summary, stems) = match has_stems {
        true => render_mix_and_stems(scene, folder, Some(take), path, options, || true)?,
        false => (render_to_file(render, options, path, |_| true)?, Vec::new()),
    };
    let mut news = format!("Rendered {:.1} s to {}", summary.seconds(), path.display());
    if has_stems {
        news += &format!(", with {} stems beside it", stems.len());
    }
    Ok(news + ".")
}
