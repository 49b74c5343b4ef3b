//! The Foley stage.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use cymatic_audio::{Sound, StreamOptions};
use cymatic_foley::{Document, Performance, Player, Scene, Transport, View};
use cymatic_ui::shell::Screen;
use cymatic_ui::stage::{Options, Stage};
use egui::accesskit::Role;
use egui::{Event, Key, Modifiers, PointerButton, Pos2, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};

const SCENE: &str = r#"# My own words.
[[object]]
name = "floor"
shape = "box"
size = [4, 0.1, 4]
position = [0, -0.05, 0]
fixed = true

[[object]]
name = "brick"
shape = "box"
size = [0.2, 0.1, 0.1]
position = [0, 0.05, 0]
"#;

struct Rig {
    ui: Harness<'static, Stage>,
    folder: tempfile::TempDir,
}

impl Rig {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("mine.toml"), SCENE).unwrap();
        let document = Document::open(&folder.path().join("mine.toml")).unwrap();
        let mut stream = StreamOptions::default();
        crate::isolation::isolate();
        stream.device = Some("no such device".into());
        let performance = Performance::new(document.scene().clone(), document.folder()).unwrap();
        let player = Player::open(performance, stream.clone(), None).unwrap();
        let mut options = Options::new(stream, None);
        options.recovery = folder.path().join("unsaved");
        let ui = Harness::builder()
            .with_size([1280.0, 800.0])
            .with_step_dt(0.02)
            .with_context_setup(cymatic_ui::theme::install)
            .with_max_steps(2)
            .build_ui_state(
                |ui, stage: &mut Stage| stage.show(ui),
                Stage::new(document, player, options),
            );
        Self { ui, folder }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn view(&self) -> &View {
        self.ui.state().view()
    }

    fn scene(&self) -> &Scene {
        &self.view().scene
    }

    fn send(&mut self, event: Event) {
        self.ui.input_mut().events.push(event);
        self.ui.step();
    }

    fn press(&mut self, pos: Pos2, pressed: bool) {
        self.send(Event::PointerMoved(pos));
        self.send(Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        });
    }

    /// The middle of the topmost control with this label.
    fn find(&self, label: &str) -> Pos2 {
        let node = self
            .ui
            .query_all_by_label(label)
            .rfind(|node| node.accesskit_node().role() != Role::Label);
        node.unwrap_or_else(|| panic!("no control is labelled {label}"))
            .rect()
            .center()
    }

    fn click(&mut self, label: &str) {
        let at = self.find(label);
        [true, false]
            .into_iter()
            .for_each(|pressed| self.press(at, pressed));
        self.ui.run_steps(3);
    }

    fn key(&mut self, modifiers: Modifiers, key: Key) {
        for pressed in [true, false] {
            self.send(Event::Key {
                key,
                physical_key: None,
                pressed,
                repeat: false,
                modifiers,
            });
        }
    }

    #[track_caller]
    fn wait(&mut self, what: &str, is_done: impl Fn(&Self) -> bool) {
        let deadline = Instant::now() + Duration::from_secs(60);
        while !is_done(self) {
            assert!(Instant::now() < deadline, "gave up waiting for {what}");
            std::thread::sleep(Duration::from_millis(30));
            self.ui.step();
        }
    }
}

#[test]
fn a_drop_is_recorded_saved_and_rendered() {
    let mut rig = Rig::new();
    rig.click("Record");
    rig.wait("the recording", |rig| {
        rig.view().transport == Transport::Recording
    });
    let at = rig.ui.state().locate("brick").unwrap();
    rig.press(at, true);
    rig.send(Event::PointerMoved(at - vec2(0.0, 250.0)));
    rig.wait("the lift", |rig| {
        rig.view().poses[1].position[1] > 0.1 && rig.view().grips[0].hand == Some(0)
    });
    rig.press(at - vec2(0.0, 250.0), false);
    rig.wait("the drop", |rig| {
        rig.view().grips.is_empty() && rig.view().poses[1].asleep
    });
    rig.click("Stop");
    rig.wait("the take", |rig| rig.scene().takes.len() == 1);

    rig.key(Modifiers::COMMAND, Key::S);
    assert_eq!(
        Document::open(&rig.path("mine.toml")).unwrap().scene(),
        rig.scene()
    );
    assert!(
        std::fs::read_to_string(rig.path("mine.toml"))
            .unwrap()
            .contains("# My own words.")
    );

    rig.click("Render stems");
    rig.key(Modifiers::NONE, Key::Enter);
    rig.wait("the render", |rig| {
        rig.ui.query_by_label_contains("2 stems").is_some()
    });
    assert!(
        Sound::load(rig.path("take-brick.wav"))
            .unwrap()
            .samples
            .iter()
            .any(|sample| sample.abs() > 0.01)
    );
}

#[test]
fn objects_are_added_and_changed_and_each_step_is_undone() {
    let mut rig = Rig::new();
    let before = rig.scene().clone();
    rig.click("Sphere");
    rig.wait("the sphere", |rig| rig.scene().objects.len() == 3);
    rig.click("Material");
    rig.click("steel");
    rig.wait("steel", |rig| {
        rig.scene().objects[2].sound.material == "steel"
    });
    let slider = rig.find("Pitch");
    rig.press(slider, true);
    for step in [20.0, 40.0, 60.0] {
        rig.send(Event::PointerMoved(slider + vec2(step, 0.0)));
    }
    rig.press(slider + vec2(60.0, 0.0), false);
    rig.wait("the pitch", |rig| rig.scene().objects[2].sound.pitch > 9.0);

    rig.key(Modifiers::COMMAND, Key::Z);
    rig.wait("the whole drag to be undone", |rig| {
        rig.scene().objects[2].sound.pitch == 0.0
    });
    rig.click("Undo");
    rig.wait("glass", |rig| {
        rig.scene().objects[2].sound.material == "glass"
    });
    rig.click("Undo");
    rig.wait("the first scene", |rig| {
        *rig.scene() == before && !rig.view().can_undo
    });
}

#[test]
fn unsaved_work_is_copied_and_never_dropped_unasked() {
    let mut rig = Rig::new();
    let copies = |rig: &Rig| {
        rig.path("unsaved")
            .read_dir()
            .into_iter()
            .flatten()
            .flatten()
            .map(|file| file.path())
            .collect::<Vec<_>>()
    };
    rig.click("Bowl");
    rig.wait("the copy", |rig| !copies(rig).is_empty());
    assert_eq!(
        Document::open(&copies(&rig)[0])
            .unwrap()
            .scene()
            .objects
            .len(),
        3
    );
    for (answer, name) in [("Cancel", ""), ("Discard them", "Teapot")] {
        ["Open", "teapot", answer]
            .into_iter()
            .for_each(|label| rig.click(label));
        assert_eq!(rig.scene().name, name);
    }
    assert!(
        copies(&rig).is_empty() && std::fs::read_to_string(rig.path("mine.toml")).unwrap() == SCENE
    );
}
