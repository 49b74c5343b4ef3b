//! A screen in a folder of its own, and a hand to work it.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use cymatic_ui::headless::{Luthiery, Screen, install_theme};
use egui::{Event, Key, Modifiers, PointerButton, Pos2, accesskit::Role};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};

/// A folder that lasts as long as any rig that works in it.
pub(crate) type Folder = Rc<dyn AsRef<Path>>;

/// A new folder whose `mine.toml` holds this text.
pub(crate) fn folder_with(text: &str) -> Folder {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("mine.toml"), text).unwrap();
    Rc::new(folder)
}

pub(crate) struct Rig<S: 'static = Luthiery> {
    pub(crate) ui: Harness<'static, S>,
    pub(crate) folder: Folder,
}

impl<S: Screen> Rig<S> {
    /// `make` is given the folder's path.
    pub(crate) fn showing(folder: Folder, make: impl FnOnce(&Path) -> S) -> Self {
        crate::isolation::isolate();
        let ui = Harness::builder()
            .with_size([1280.0, 800.0])
            .with_step_dt(0.02)
            .with_context_setup(|context| {
                install_theme(context);
                // Nobody sees the letters, and fine ones are slow to draw.
                context.all_styles_mut(|style| {
                    let text = &mut style.visuals.text_options;
                    (text.font_hinting, text.subpixel_binning) = (false, false);
                });
            })
            .with_max_steps(2)
            .build_ui_state(
                |ui, screen: &mut S| screen.show(ui),
                make((*folder).as_ref()),
            );
        Self { ui, folder }
    }

    pub(crate) fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The TOML files in a folder, which may be missing.
    pub(crate) fn copies(&self, folder: &str) -> Vec<PathBuf> {
        let entries = self.path(folder).read_dir().into_iter().flatten().flatten();
        let paths = entries.map(|entry| entry.path());
        paths
            .filter(|path| path.extension() == Some("toml".as_ref()))
            .collect()
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        (*self.folder).as_ref().join(name)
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

    pub(crate) fn click_at(&mut self, at: Pos2) {
        self.button(at, PointerButton::Primary, true);
        self.button(at, PointerButton::Primary, false);
        self.ui.run_steps(2);
    }

    /// The middle of the last control with this label, which is the topmost.
    pub(crate) fn find(&self, label: &str) -> Pos2 {
        let is_control = |node: &egui_kittest::Node| node.accesskit_node().role() != Role::Label;
        let node = self.ui.query_all_by_label(label).rfind(is_control);
        node.unwrap_or_else(|| panic!("no control is labelled {label}"))
            .rect()
            .center()
    }

    pub(crate) fn click(&mut self, label: &str) {
        let (pos, button, modifiers) = (self.find(label), PointerButton::Primary, Modifiers::NONE);
        let click = [true, false].map(|pressed| Event::PointerButton {
            pos,
            button,
            pressed,
            modifiers,
        });
        self.send([Event::PointerMoved(pos)].into_iter().chain(click));
        self.ui.run_steps(2);
    }

    /// Clicks the control whose label holds this text.
    pub(crate) fn click_on(&mut self, text: &str) {
        let node = self.ui.query_all_by_label_contains(text).next_back();
        self.click_at(node.expect(text).rect().center());
    }

    /// Clicks a slider or a field, types a value, and presses Enter.
    pub(crate) fn enter(&mut self, label: &str, text: &str) {
        self.type_in(label, text);
        self.key(Key::Enter);
    }

    /// The same, without the Enter.
    pub(crate) fn type_in(&mut self, label: &str, text: &str) {
        self.click(label);
        let select_all =
            [true, false].map(|pressed| key_event(Modifiers::COMMAND, Key::A, pressed));
        self.send(select_all.into_iter().chain([Event::Text(text.into())]));
    }

    pub(crate) fn hold(&mut self, modifiers: Modifiers, key: Key, pressed: bool) {
        self.send([key_event(modifiers, key, pressed)]);
    }

    pub(crate) fn chord(&mut self, modifiers: Modifiers, key: Key) {
        self.hold(modifiers, key, true);
        self.hold(modifiers, key, false);
    }

    pub(crate) fn key(&mut self, key: Key) {
        self.chord(Modifiers::NONE, key);
    }

    pub(crate) fn ctrl(&mut self, key: Key) {
        self.chord(Modifiers::COMMAND, key);
    }

    /// Presses the close button of the window's frame.
    pub(crate) fn close(&mut self) {
        let window = self.ui.input_mut().viewports.entry(egui::ViewportId::ROOT);
        window.or_default().events.push(egui::ViewportEvent::Close);
        self.ui.run_steps(3);
    }

    pub(crate) fn drop_file(&mut self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), bytes).unwrap();
        self.drop_path(self.path(name));
    }

    pub(crate) fn drop_path(&mut self, path: PathBuf) {
        #[derive(Debug)]
        struct Dropped(PathBuf);
        impl egui::DroppedFile for Dropped {
            fn path(&self) -> &Path {
                &self.0
            }
            fn bytes(&self) -> Result<Vec<u8>, String> {
                std::fs::read(&self.0).map_err(|error| error.to_string())
            }
        }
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

    /// The screen's own clock runs fast meanwhile, and never depends on the machine's.
    #[track_caller]
    pub(crate) fn wait(&mut self, what: &str, is_done: impl Fn(&Self) -> bool) {
        let deadline = Instant::now() + Duration::from_secs(120);
        while !is_done(self) {
            assert!(Instant::now() < deadline, "gave up waiting for {what}");
            std::thread::sleep(Duration::from_millis(60));
            let now = self.ui.ctx.input(|input| input.time);
            self.ui.input_mut().time = Some(now + 0.3);
            self.ui.step();
            self.ui.input_mut().time = None;
        }
    }

    pub(crate) fn wait_for_text(&mut self, text: &str) {
        self.wait(text, |rig| rig.shows(text));
    }
}

pub(crate) fn key_event(modifiers: Modifiers, key: Key, pressed: bool) -> Event {
    Event::Key {
        key,
        physical_key: None,
        pressed,
        repeat: false,
        modifiers,
    }
}
