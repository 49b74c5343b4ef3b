//! What the rig can do with a luthiery.

use cymatic_audio::{Sound, StreamOptions};
use cymatic_haptics::Controllers;
use cymatic_instruments::library;
use cymatic_lattice::{Cell, Cells, Id, Instrument};
use cymatic_ui::LuthieryOptions;
use cymatic_ui::headless::Luthiery;
use egui::Pos2;

pub(crate) use crate::hand::Rig;
use crate::hand::{Folder, folder_with};

/// A sheet and a string. It has no exciter, so it starts in silence.
pub(crate) const PAIR: &str = r#"# My own words.
format = 1
name = "Pair"

[[body]]
name = "sheet" # the big one
size = [16, 12]
pitch = 200

[[body]]
name = "wire"
size = [18]
pitch = 330

[[mic]]
name = "ear"
on = "sheet"
cell = [12, 3]
"#;

/// A plucked string that rings for minutes, on a keyboard.
pub(crate) const KEYS: &str = "[[body]]\nname = 'wire'\nsize = [40]\npitch = 220\ndecay = 300\ntreble_decay = 0.3\n\
                    [[mic]]\nname = 'ear'\non = 'wire'\nat = [0.4]\n\
                    [[exciter]]\nname = 'pick'\nkind = 'pluck'\non = 'wire'\nat = [0.4]\n[keyboard]\n";

/// Saves 100 s of a 200 Hz tone, which outlasts any wait.
pub(crate) fn drone(path: std::path::PathBuf) {
    let phase = |frame| (frame % 40) as f32 / 40.0 * std::f32::consts::TAU;
    let drone = Sound {
        rate: 8000,
        channels: 1,
        samples: (0..800_000).map(|frame| 0.5 * phase(frame).sin()).collect(),
    };
    drone.save(path).unwrap();
}

/// Makes an effect of it.
pub(crate) const EAR: &str =
    "[[exciter]]\nname = 'in'\nkind = 'audio'\non = 'sheet'\ncell = [4, 4]\n";

thread_local! {
    /// Whether this test's window has had a signal.
    pub(crate) static IS_STOPPED: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

/// What finds no sound device on any machine.
pub(crate) fn unheard() -> StreamOptions {
    let mut stream = StreamOptions::default();
    // JACK's library keeps a database for the whole machine, which a test of a full disk would break.
    stream.host = cfg!(target_os = "linux").then(|| "alsa".into());
    stream.device = Some("no such device".into());
    stream
}

impl Rig {
    pub(crate) fn new(text: &str) -> Self {
        Self::within(folder_with(text), unheard())
    }

    /// Opens `mine.toml` of a folder.
    pub(crate) fn within(folder: Folder, stream: StreamOptions) -> Self {
        Self::with(folder, |options| options.stream = stream)
    }

    /// The same, with other options.
    pub(crate) fn with(folder: Folder, set: impl FnOnce(&mut LuthieryOptions)) -> Self {
        Self::showing(folder, |folder| {
            let mut hardware = cymatic_haptics::Options::default();
            (hardware.hardware, hardware.force) = (false, false);
            hardware.rig_file = Some(folder.join("rig.toml"));
            let mut options = LuthieryOptions::new(Controllers::start(hardware));
            options.stream = unheard();
            set(&mut options);
            options.is_stopped = Box::new(|| IS_STOPPED.get());
            let work = library::find_playable(folder.join("mine.toml")).unwrap();
            Luthiery::open(work, options, folder).unwrap()
        })
    }

    /// A parameter as the engine has it now.
    pub(crate) fn live_value(&self, address: &str) -> f64 {
        let value = self.ui.state().live().monitor().value(Id::of(address));
        value.unwrap_or(f64::NAN)
    }

    /// Presses Record, and waits until the take has begun.
    pub(crate) fn record(&mut self) {
        self.click("Record");
        self.wait("the take", |rig| !rig.recorded().is_empty());
    }

    /// The first take of [`PAIR`] so far, in mono.
    pub(crate) fn recorded(&self) -> Vec<f32> {
        let sound = Sound::load(self.path("recordings/pair-1.wav"));
        sound.map(|sound| sound.mono()).unwrap_or_default()
    }

    pub(crate) fn wait_for_recorded(&mut self, level: f32) {
        self.wait("recorded sound", |rig| {
            rig.recorded().iter().any(|sample| *sample > level)
        });
    }

    pub(crate) fn instrument(&self) -> &Instrument {
        self.ui.state().instrument()
    }

    pub(crate) fn value(&self, address: &str) -> f64 {
        self.instrument().parameter(address).unwrap().value
    }

    pub(crate) fn cell(&self, body: usize, cell: &[usize]) -> Cell {
        let cells = Cells::new(&self.instrument().bodies[body], 48_000);
        cells.get(cells.index(cell))
    }

    /// How many cells of a body pass a test.
    pub(crate) fn count(&self, body: usize, test: impl Fn(Cell) -> bool) -> usize {
        let cells = Cells::new(&self.instrument().bodies[body], 48_000);
        (0..cells.count())
            .filter(|&index| test(cells.get(index)))
            .count()
    }

    pub(crate) fn at(&self, body: usize, cell: &[usize]) -> Pos2 {
        self.ui.state().on_screen(body, cell).unwrap()
    }

    pub(crate) fn stroke(&mut self, body: usize, from: &[usize], to: &[usize]) {
        self.drag(self.at(body, from), self.at(body, to));
    }

    pub(crate) fn touch(&mut self, body: usize, cell: &[usize]) {
        self.click_at(self.at(body, cell));
    }

    pub(crate) fn wait_until_built(&mut self) {
        self.wait("the build", |rig| !rig.ui.state().live().is_building());
    }

    /// Lets the instrument, as it is now, play for some seconds.
    pub(crate) fn listen(&mut self, length: f64) {
        self.wait_until_built();
        let seconds = |rig: &Self| rig.ui.state().live().stream().meter().read().seconds;
        let start = seconds(self);
        self.wait("time to pass", |rig| seconds(rig) > start + length);
    }

    pub(crate) fn wait_for_sound(&mut self) {
        self.wait("sound", |rig| rig.reading("Scope") > 0.01);
    }

    /// Plays until a pitch is heard, since an overloaded engine gives up its voices.
    pub(crate) fn play_for_pitch(&mut self, hz: f64, play: impl Fn(&mut Self)) {
        let is_heard = |_| {
            play(self);
            self.listen(0.5);
            (self.reading("Spectrum") - hz).abs() < 12.0
        };
        assert!((0..20).any(is_heard), "{hz} Hz was never heard");
    }
}
