//! A luthiery in a folder of its own, and a hand to work it.

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use cymatic_haptics::Controllers;
use cymatic_instruments::InstrumentFile;
use cymatic_lattice::{Cell, Cells, Instrument};
use cymatic_ui::luthiery::{Luthiery, Options};
use cymatic_ui::shell::Screen;
use egui::{Event, Key, Modifiers, PointerButton, Pos2, accesskit::Role};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};
use tempfile::TempDir;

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

pub(crate) struct Rig {
    pub(crate) ui: Harness<'static, Luthiery>,
    pub(crate) folder: Rc<TempDir>,
}

impl Rig {
    pub(crate) fn new(text: &str) -> Self {
        let folder = Rc::new(TempDir::new().unwrap());
        std::fs::write(folder.path().join("mine.toml"), text).unwrap();
        Self::within(folder)
    }

    /// Opens `mine.toml` of a folder.
    pub(crate) fn within(folder: Rc<TempDir>) -> Self {
        crate::isolation::isolate();
        let mut hardware = cymatic_haptics::Options::default();
        hardware.hardware = false;
        let mut options = Options::new(Controllers::start(hardware));
        options.data = folder.path().into();
        options.stream.device = Some("no such device".into());
        let file = InstrumentFile::open(folder.path().join("mine.toml")).unwrap();
        let ui = Harness::builder()
            .with_size([1280.0, 800.0])
            .with_step_dt(0.02)
            .with_context_setup(cymatic_ui::theme::install)
            .with_max_steps(2)
            .build_ui_state(
                |ui, luthiery: &mut Luthiery| luthiery.show(ui),
                Luthiery::new(file, options).unwrap(),
            );
        Self { ui, folder }
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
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

    /// Gives one frame these events.
    pub(crate) fn send(&mut self, events: impl IntoIterator<Item = Event>) {
        self.ui.input_mut().events.extend(events);
        self.ui.step();
    }

    pub(crate) fn button(&mut self, pos: Pos2, button: PointerButton, pressed: bool) {
        let modifiers = Modifiers::NONE;
        self.send([
            Event::PointerMoved(pos),
            Event::PointerButton {
                pos,
                button,
                pressed,
                modifiers,
            },
        ]);
    }

    pub(crate) fn drag_with(&mut self, button: PointerButton, from: Pos2, to: Pos2) {
        self.button(from, button, true);
        for share in [0.5, 1.0] {
            self.send([Event::PointerMoved(from.lerp(to, share))]);
        }
        self.button(to, button, false);
        self.ui.step();
    }

    pub(crate) fn drag(&mut self, from: Pos2, to: Pos2) {
        self.drag_with(PointerButton::Primary, from, to);
    }

    pub(crate) fn stroke(&mut self, body: usize, from: &[usize], to: &[usize]) {
        self.drag(self.at(body, from), self.at(body, to));
    }

    pub(crate) fn click_at(&mut self, at: Pos2) {
        self.button(at, PointerButton::Primary, true);
        self.button(at, PointerButton::Primary, false);
        self.ui.run_steps(2);
    }

    pub(crate) fn touch(&mut self, body: usize, cell: &[usize]) {
        self.click_at(self.at(body, cell));
    }

    /// Clicks the last control with this label, which is the topmost.
    pub(crate) fn click(&mut self, label: &str) {
        let is_control = |node: &egui_kittest::Node| node.accesskit_node().role() != Role::Label;
        let node = self.ui.query_all_by_label(label).rfind(is_control);
        let at = node
            .unwrap_or_else(|| panic!("no control is labelled {label}"))
            .rect()
            .center();
        self.click_at(at);
    }

    /// Clicks a slider or a field, and types a value.
    pub(crate) fn enter(&mut self, label: &str, text: &str) {
        self.click(label);
        self.chord(Modifiers::COMMAND, Key::A);
        self.send([Event::Text(text.into())]);
        self.key(Key::Enter);
    }

    pub(crate) fn hold(&mut self, modifiers: Modifiers, key: Key, pressed: bool) {
        self.send([Event::Key {
            key,
            physical_key: None,
            pressed,
            repeat: false,
            modifiers,
        }]);
    }

    pub(crate) fn chord(&mut self, modifiers: Modifiers, key: Key) {
        self.hold(modifiers, key, true);
        self.hold(modifiers, key, false);
        self.ui.step();
    }

    pub(crate) fn key(&mut self, key: Key) {
        self.chord(Modifiers::NONE, key);
    }

    pub(crate) fn ctrl(&mut self, key: Key) {
        self.chord(Modifiers::COMMAND, key);
    }

    pub(crate) fn drop_file(&mut self, name: &str, bytes: impl AsRef<[u8]>) {
        #[derive(Debug)]
        struct Dropped(PathBuf);
        impl egui::DroppedFile for Dropped {
            fn path(&self) -> &std::path::Path {
                &self.0
            }
            fn bytes(&self) -> Result<Vec<u8>, String> {
                std::fs::read(&self.0).map_err(|error| error.to_string())
            }
        }
        let path = self.path(name);
        std::fs::write(&path, bytes).unwrap();
        self.ui
            .input_mut()
            .dropped_files
            .push(Arc::new(Dropped(path)));
        self.ui.run_steps(3);
    }

    pub(crate) fn shows(&self, text: &str) -> bool {
        self.ui.query_all_by_label_contains(text).next().is_some()
    }

    /// The number that a meter or a plot reports.
    pub(crate) fn reading(&self, label: &str) -> f64 {
        let mut nodes = self.ui.query_all_by_label(label);
        nodes
            .find_map(|node| node.accesskit_node().numeric_value())
            .unwrap()
    }

    pub(crate) fn wait(&mut self, what: &str, is_done: impl Fn(&Self) -> bool) {
        let deadline = Instant::now() + Duration::from_secs(60);
        while !is_done(self) {
            assert!(Instant::now() < deadline, "gave up waiting for {what}");
            std::thread::sleep(Duration::from_millis(40));
            let now = self.ui.ctx.input(|input| input.time);
            self.ui.input_mut().time = Some(now + 0.3);
            self.ui.step();
            self.ui.input_mut().time = None;
        }
    }

    pub(crate) fn wait_for_text(&mut self, text: &str) {
        self.wait(text, |rig| rig.shows(text));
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

    pub(crate) fn wait_for_pitch(&mut self, hz: f64) {
        self.wait(&format!("{hz} Hz"), |rig| {
            (rig.reading("Spectrum") - hz).abs() < 12.0
        });
    }
}
