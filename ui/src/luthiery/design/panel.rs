//! The designer's part of the Modes panel.

use cymatic_live::Document;
use egui::Ui;

use super::Designer;
use crate::luthiery::bench::Bench;
use crate::luthiery::command::Command;
use crate::widgets::{self, Icon, icon_button};

impl Designer {
    /// The buttons that begin its work, and one line on how that goes, so that nothing below moves.
    pub(in crate::luthiery) fn show_controls(
        &mut self,
        ui: &mut Ui,
        bench: &mut Bench,
        commands: &mut Vec<Command>,
    ) {
        ui.horizontal(|ui| {
            let buttons = [
                ("Recording…", Command::FitRecording),
                ("Picture…", Command::OpenPicture),
                ("Vary", Command::Vary),
            ];
            for (label, command) in buttons {
                commands.extend(
                    ui.button(label)
                        .on_hover_text(command.tip())
                        .clicked()
                        .then_some(command),
                );
            }
        });
        let height = egui::vec2(ui.available_width(), 46.0);
        let (line, _) = ui.allocate_exact_size(height, egui::Sense::hover());
        let mut line = ui.new_child(egui::UiBuilder::new().max_rect(line));
        match (&self.job, self.remarks.first()) {
            (Some((word, job)), _) if self.moving.is_none() => {
                let text = format!("{word}… {:.0}%", 100.0 * job.done());
                let row = line.horizontal(|ui| {
                    let stop = icon_button(ui, Icon::CLOSE, "Give up", 22.0, false);
                    ui.label(text);
                    stop.on_hover_text("Stop, and put the instrument back  (Esc)")
                        .clicked()
                });
                if row.inner {
                    self.stop(bench);
                }
            }
            (_, Some(first)) => {
                line.set_clip_rect(line.clip_rect().intersect(line.max_rect()));
                widgets::note(&mut line, first);
            }
            _ => widgets::note(
                &mut line,
                "Drop a recording of a hit here to fit the body to it, or an SVG or PNG to cut it to that shape.",
            ),
        }
        self.remarks
            .iter()
            .skip(1)
            .for_each(|remark| widgets::note(ui, remark));
        if !self.variations.is_empty() {
            self.show_variations(ui, bench);
        }
    }

    fn show_variations(&mut self, ui: &mut Ui, bench: &mut Bench) {
        widgets::section(ui, "Variations");
        let mut number = 0;
        self.variations.retain(|variation| {
            number += 1;
            let is_heard = bench.audition.as_ref() == Some(&variation.about);
            let row = ui.horizontal(|ui| {
                let icon = if is_heard { Icon::STOP } else { Icon::PLAY };
                let buttons = [
                    (icon, "Hear"),
                    (Icon::TICK, "Keep"),
                    (Icon::CLOSE, "Reject"),
                ];
                let clicks = buttons.map(|(icon, verb)| {
                    let button = icon_button(
                        ui,
                        icon,
                        &format!("{verb} variation {number}"),
                        22.0,
                        is_heard && verb == "Hear",
                    );
                    button.on_hover_text(verb).clicked()
                });
                widgets::note(ui, &variation.about);
                clicks
            });
            match row.inner {
                [true, ..] | [.., true] if is_heard => bench.end_audition(),
                [true, ..] => {
                    let document =
                        Document::of(variation.instrument.clone(), bench.document().folder());
                    bench.start_audition(&variation.about, document);
                }
                [_, true, _] => {
                    bench.end_audition();
                    bench.end_gesture();
                    bench.set(variation.instrument.clone());
                }
                _ => {}
            }
            !row.inner[2]
        });
    }
}
