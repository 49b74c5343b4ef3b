//! Sound devices, MIDI ports and controllers.

use std::collections::BTreeSet;
use std::path::Path;
use std::thread::{self, JoinHandle};

use cymatic_audio::{HostInfo, Input, StreamOptions};
use cymatic_haptics::{Kind, Travel};
use egui::{Ui, vec2};

use crate::luthiery::bench::Bench;
use crate::theme;
use crate::widgets;

/// Controls of one device that get a meter.
const MOST_METERS: usize = 12;

pub(in crate::luthiery) struct Devices {
    options: StreamOptions,
    /// What turning the input on opens.
    last_input: Input,
    hosts: Option<Vec<HostInfo>>,
    /// Listing can take seconds, so it has a thread.
    search: Option<JoinHandle<Vec<HostInfo>>>,
}

impl Devices {
    pub(in crate::luthiery) fn new(options: StreamOptions) -> Self {
        Self {
            options,
            last_input: Input::Default,
            hosts: None,
            search: None,
        }
    }

    /// Plays a sound file through the audio exciters, in place of the input device.
    pub(in crate::luthiery) fn feed(&mut self, bench: &mut Bench, path: &Path) {
        let mut options = self.options.clone();
        options.input = Input::File(path.into());
        bench.end_audition();
        if self.configure(bench, options) {
            let path = path.display();
            let news = format!("The input is now {path}. The Devices panel changes it back.");
            bench.notices.tell(news);
        }
    }

    pub(in crate::luthiery) fn has_input(&self) -> bool {
        self.options.input != Input::Silence
    }

    /// Closes the input, or opens the last one again. A file then plays from its start.
    pub(in crate::luthiery) fn switch_input(&mut self, bench: &mut Bench, is_on: bool) {
        let mut options = self.options.clone();
        if is_on {
            options.input = std::mem::take(&mut self.last_input);
        } else {
            self.last_input = std::mem::replace(&mut options.input, Input::Silence);
        }
        self.configure(bench, options);
    }

    /// Moves the sound to other devices, and says whether it could. If not, it stays where it was.
    fn configure(&mut self, bench: &mut Bench, options: StreamOptions) -> bool {
        let Some(live) = bench.live.device() else {
            return false;
        };
        let moved = live.configure(options.clone());
        match &moved {
            Ok(()) => {
                self.options = options;
                bench.notices.clear_errors();
            }
            Err(error) => bench.notices.error(error),
        }
        moved.is_ok()
    }

    pub(in crate::luthiery) fn show(&mut self, ui: &mut Ui, bench: &mut Bench) {
        if let Some(search) = self.search.take_if(|search| search.is_finished()) {
            self.hosts = Some(search.join().unwrap_or_default());
        }
        widgets::section(ui, "Sound");
        let connected = (bench.live.device()).and_then(|live| live.stream().connected());
        match &connected {
            Some(to) => {
                let delay =
                    widgets::quantity(1e3 * f64::from(to.buffer) / f64::from(to.rate), "ms");
                ui.label(format!("{} on {}", to.device, to.host));
                widgets::note(
                    ui,
                    &format!(
                        "{} Hz, {} channels, blocks of {delay}.",
                        to.rate, to.channels
                    ),
                );
            }
            None => {
                ui.colored_label(theme::AMBER, "No sound card was found.");
                widgets::note(
                    ui,
                    "The instrument runs unheard, and can be recorded. It is heard as soon as a card appears.",
                );
            }
        }
        let options = self.choose(ui, connected.map(|to| to.host));
        if options != self.options {
            self.configure(bench, options);
        }
        let again = ui.add_enabled(self.search.is_none(), egui::Button::new("Look again"));
        if again.clicked() || (self.hosts.is_none() && self.search.is_none()) {
            self.search = Some(thread::spawn(cymatic_audio::hosts));
        }
        for host in self.hosts.iter().flatten() {
            if let Some(problem) = &host.problem {
                widgets::note(ui, &format!("{}: {problem}", host.name));
            }
        }
        controllers(ui, bench);
    }

    /// `playing` is the host of the output, whose inputs are the only ones that can be used.
    fn choose(&self, ui: &mut Ui, playing: Option<String>) -> StreamOptions {
        let mut options = self.options.clone();
        let mut output = (options.host.clone(), options.device.clone());
        let mut outputs = vec![("The first that works".to_owned(), (None, None))];
        let mut inputs = vec![
            ("Default".to_owned(), Input::Default),
            ("None".into(), Input::Silence),
        ];
        for host in self.hosts.iter().flatten() {
            for device in host
                .devices
                .iter()
                .filter(|device| device.problem.is_none())
            {
                let (name, id) = (
                    format!("{} ({})", device.name, host.name),
                    device.id.clone(),
                );
                match device.input {
                    true if playing.as_ref() != Some(&host.name) => {}
                    true => inputs.push((name, Input::Device(id))),
                    false => outputs.push((name, (Some(host.name.clone()), Some(id)))),
                }
            }
        }
        if outputs.iter().all(|(_, known)| *known != output) {
            outputs.push((
                output.1.clone().or(output.0.clone()).unwrap_or_default(),
                output.clone(),
            ));
        }
        match &options.input {
            Input::File(path) => {
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                inputs.push((name.into(), options.input.clone()));
            }
            Input::Device(id) if inputs.iter().all(|(_, known)| *known != options.input) => {
                inputs.push((id.clone(), options.input.clone()));
            }
            _ => {}
        }
        if widgets::menu(ui, "Output", &mut output, &outputs) {
            if output.0 != playing && matches!(options.input, Input::Device(_)) {
                options.input = Input::Default;
            }
            // An output that is chosen by name must open, or the old one stays.
            options.require_device = output != (None, None);
            (options.host, options.device) = output;
        }
        widgets::menu(ui, "Input", &mut options.input, &inputs);
        let sizes = BTreeSet::from_iter((5..13).map(|power| 1 << power).chain(options.buffer));
        let sizes = sizes
            .into_iter()
            .map(|size| (format!("{size} frames"), Some(size)));
        let sizes = Vec::from_iter([("Default".into(), None)].into_iter().chain(sizes));
        widgets::menu(ui, "Buffer", &mut options.buffer, &sizes);
        options
    }
}

fn controllers(ui: &mut Ui, bench: &Bench) {
    let devices = bench.controllers.devices();
    let (midi, others): (Vec<_>, Vec<_>) = devices
        .iter()
        .partition(|device| device.hardware.kind == Kind::Midi);
    for (title, devices) in [("MIDI", midi), ("Controllers", others)] {
        widgets::section(ui, title);
        if devices.is_empty() {
            widgets::note(ui, "None. Plug one in at any time.");
        }
        for device in devices {
            let colour = if device.problem.is_some() {
                theme::AMBER
            } else {
                theme::GREEN
            };
            let feel = device.hardware.feel.map(|feel| feel.word());
            let detail = Vec::from_iter(device.role.as_deref().into_iter().chain(feel)).join(", ");
            widgets::row(ui, colour, &device.hardware.name, &detail, false);
            if let Some(problem) = &device.problem {
                widgets::note(ui, problem);
            }
            if let Some(permission) = device.permission {
                widgets::note(ui, &permission.to_string());
            }
            let moving = (device.controls.iter())
                .filter(|control| control.travel != Travel::Button || control.value > 0.0);
            for control in moving.take(MOST_METERS) {
                let name = control.address.split_once('.').map_or("", |(_, name)| name);
                widgets::labelled(ui, name, |ui| {
                    let size = vec2(ui.available_width(), 5.0);
                    widgets::bar(
                        ui,
                        &control.address,
                        control.value as f32,
                        size,
                        theme::CYAN,
                    );
                });
            }
        }
    }
}
