//! The sound output and input.

use std::path::Path;
use std::thread::{self, JoinHandle};

use cymatic_audio::{HostInfo, Input, StreamOptions};
use cymatic_live::Error;
use egui::Ui;

use crate::luthiery::bench::Bench;
use crate::memory::{Memory, Remembered};
use crate::{theme, widgets};

pub(in crate::luthiery) struct Devices {
    options: StreamOptions,
    /// What turning the input on opens, once one has been used. Before that, the memory says.
    last_input: Option<Input>,
    hosts: Option<Vec<HostInfo>>,
    /// Listing can take seconds, so it has a thread.
    search: Option<JoinHandle<Vec<HostInfo>>>,
}

impl Devices {
    pub(in crate::luthiery) fn new(options: StreamOptions) -> Self {
        Self {
            last_input: matches!(options.input, Input::Device(_)).then(|| options.input.clone()),
            options,
            hosts: None,
            search: None,
        }
    }

    /// Plays a sound file through the audio exciters, in place of the input device.
    pub(in crate::luthiery) fn feed(
        &mut self,
        bench: &mut Bench,
        path: &Path,
    ) -> Result<(), Error> {
        bench.end_audition();
        self.set_input(bench, Input::File(path.into()))
    }

    /// The sound file that is the input.
    pub(in crate::luthiery) fn file(&self) -> Option<&Path> {
        match &self.options.input {
            Input::File(path) => Some(path),
            _ => None,
        }
    }

    /// Whether a device is open, or a file is playing.
    pub(in crate::luthiery) fn has_input(&self, bench: &Bench) -> bool {
        match bench.live.tape() {
            Some(tape) => !tape.is_paused() && !tape.is_over(),
            None => self.options.input != Input::Silence,
        }
    }

    /// Pauses or plays a file. With none, closes the input device or opens the last one again.
    pub(in crate::luthiery) fn switch_input(&mut self, bench: &mut Bench, is_on: bool) {
        if let Some(tape) = bench.live.tape() {
            if is_on && tape.is_over() {
                tape.seek(0.0);
            }
            tape.set_paused(!is_on);
        } else if is_on {
            let remembered = bench.memory.known().input.clone().map(Input::Device);
            let input = self.last_input.clone().or(remembered).unwrap_or_default();
            self.try_input(bench, input);
        } else {
            self.last_input = Some(self.options.input.clone());
            self.close_input(bench);
        }
    }

    /// Lets go of the file or the device.
    pub(in crate::luthiery) fn close_input(&mut self, bench: &mut Bench) {
        self.try_input(bench, Input::Silence);
    }

    /// Hears that the input cannot be opened. If it was only remembered, the default stands in for
    /// it, and this returns true.
    pub(in crate::luthiery) fn replace_lost_input(&mut self, bench: &mut Bench) -> bool {
        let (Input::Device(name), None) = (&self.options.input, &self.last_input) else {
            return false;
        };
        let news = format!("`{name}` cannot be opened, so the default input stands in this time.");
        self.try_input(bench, Input::Default);
        bench.notices.error(news);
        true
    }

    fn try_input(&mut self, bench: &mut Bench, input: Input) {
        if let Err(error) = self.set_input(bench, input) {
            bench.notices.error(error);
        }
    }

    fn set_input(&mut self, bench: &mut Bench, input: Input) -> Result<(), Error> {
        let mut options = self.options.clone();
        options.input = input;
        self.configure(bench, options)
    }

    /// Moves the sound to other devices. If it cannot, it stays where it was.
    fn configure(&mut self, bench: &mut Bench, options: StreamOptions) -> Result<(), Error> {
        if let Some(live) = bench.live.device() {
            live.configure(options.clone())?;
            self.options = options;
            bench.notices.clear_errors();
        }
        Ok(())
    }

    pub(in crate::luthiery) fn is_searching(&self) -> bool {
        self.search.is_some()
    }

    pub(in crate::luthiery) fn poll(&mut self) {
        if let Some(search) = self.search.take_if(|search| search.is_finished()) {
            self.hosts = Some(search.join().unwrap_or_default());
        }
    }

    /// Follows a choice in the menus.
    fn take_choice(&mut self, bench: &mut Bench, options: StreamOptions) {
        let before = self.options.clone();
        if let Err(error) = self.configure(bench, options.clone()) {
            return bench.notices.error(error);
        }
        if before.input != options.input && options.input != Input::Silence {
            self.last_input = Some(options.input.clone());
        }
        remember(&mut bench.memory, before, options);
    }

    pub(in crate::luthiery) fn show(&mut self, ui: &mut Ui, bench: &mut Bench) {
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
            self.take_choice(bench, options);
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
        super::controllers::show(ui, bench);
    }

    /// `playing` is the host of the output, whose inputs are the only ones that can be used.
    fn choose(&self, ui: &mut Ui, playing: Option<String>) -> StreamOptions {
        let mut options = self.options.clone();
        let mut inputs = vec![
            ("Default".to_owned(), Input::Default),
            ("None".into(), Input::Silence),
        ];
        let hosts = self.hosts.as_deref().unwrap_or_default();
        for host in hosts
            .iter()
            .filter(|host| playing.as_ref() == Some(&host.name))
        {
            let usable = host
                .devices
                .iter()
                .filter(|it| it.problem.is_none() && it.input);
            inputs.extend(usable.map(|it| {
                (
                    format!("{} ({})", it.name, host.name),
                    Input::Device(it.id.clone()),
                )
            }));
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
        if widgets::output_menu(ui, &mut options, hosts)
            && options.host != playing
            && matches!(options.input, Input::Device(_))
        {
            options.input = Input::Default;
        }
        widgets::menu(ui, "Input", &mut options.input, &inputs);
        widgets::buffer_menu(ui, &mut options);
        options
    }
}

/// The options with the remembered output, unless they name one of their own or there is none.
pub(in crate::luthiery) fn recall(
    asked: &StreamOptions,
    known: &Remembered,
) -> Option<StreamOptions> {
    let mut recalled = asked.clone();
    (recalled.host, recalled.device) = (known.host.clone(), known.device.clone());
    recalled.require_device = true;
    (output_name(asked).is_none() && output_name(&recalled).is_some()).then_some(recalled)
}

pub(in crate::luthiery) fn explain_fallback(lost: &StreamOptions, error: &Error) -> String {
    let name = output_name(lost).unwrap_or_default();
    format!(
        "`{name}` cannot be opened, so the first output that works stands in this time: {error}"
    )
}

fn output_name(options: &StreamOptions) -> Option<&str> {
    options.device.as_deref().or(options.host.as_deref())
}

/// Remembers what the user has changed, and no more: the rest may be a flag's, or a stand-in.
fn remember(memory: &mut Memory, before: StreamOptions, after: StreamOptions) {
    memory.change(move |known| {
        if (&before.host, &before.device) != (&after.host, &after.device) {
            (known.host, known.device) = (after.host.clone(), after.device.clone());
        }
        if before.buffer != after.buffer {
            known.buffer = after.buffer;
        }
        match &after.input {
            input if *input == before.input => {}
            Input::Default => known.input = None,
            Input::Device(id) => known.input = Some(id.clone()),
            _ => {}
        }
    });
}
