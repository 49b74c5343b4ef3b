//! The Foley stage.

use cymatic_audio::Sound;
use cymatic_foley::{Document, Performance, Player, Scene, Transport, View};
use cymatic_ui::StageOptions;
use cymatic_ui::headless::Stage;
use egui::{Event, Key, PointerButton, vec2};

use crate::hand::{Folder, Rig, folder_with};
use crate::rig::unheard;

pub(crate) const SCENE: &str = r#"# My own words.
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

/// Opens `mine.toml` of a folder.
pub(crate) fn stage(folder: Folder) -> Rig<Stage> {
    Rig::showing(folder, |folder| {
        let document = Document::open(&folder.join("mine.toml")).unwrap();
        let performance = Performance::new(document.scene().clone(), folder).unwrap();
        let player = Player::open(performance, unheard(), None).unwrap();
        Stage::new(document, player, StageOptions::new(unheard(), None), folder)
    })
}

impl Rig<Stage> {
    fn view(&self) -> &View {
        self.ui.state().view()
    }

    pub(crate) fn scene(&self) -> &Scene {
        &self.view().scene
    }
}

#[test]
fn a_drop_is_recorded_saved_and_rendered() {
    let mut rig = stage(folder_with(SCENE));
    rig.click("Record");
    rig.wait("the recording", |rig| {
        rig.view().transport == Transport::Recording
    });
    let at = rig.ui.state().locate("brick").unwrap();
    rig.button(at, PointerButton::Primary, true);
    rig.send([Event::PointerMoved(at - vec2(0.0, 250.0))]);
    rig.wait("the lift", |rig| {
        rig.view().poses[1].position[1] > 0.1 && rig.view().grips[0].hand == Some(0)
    });
    rig.button(at - vec2(0.0, 250.0), PointerButton::Primary, false);
    rig.wait("the drop", |rig| {
        rig.view().grips.is_empty() && rig.view().poses[1].asleep
    });
    rig.click("Stop");
    rig.wait("the take", |rig| rig.scene().takes.len() == 1);

    rig.ctrl(Key::S);
    assert_eq!(
        Document::open(&rig.path("mine.toml")).unwrap().scene(),
        rig.scene()
    );
    assert!(rig.read("mine.toml").contains("# My own words."));

    rig.click("Render stems");
    rig.key(Key::Enter);
    rig.wait_for_text("2 stems");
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
    let mut rig = stage(folder_with(SCENE));
    let before = rig.scene().clone();
    rig.click("Sphere");
    rig.wait("the sphere", |rig| rig.scene().objects.len() == 3);
    rig.click("Material");
    rig.click("steel");
    rig.wait("steel", |rig| {
        rig.scene().objects[2].sound.material == "steel"
    });
    let slider = rig.find("Pitch");
    rig.drag(slider, slider + vec2(60.0, 0.0));
    rig.wait("the pitch", |rig| rig.scene().objects[2].sound.pitch > 9.0);

    rig.ctrl(Key::Z);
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
    let mut rig = stage(folder_with(SCENE));
    rig.click("Bowl");
    rig.wait("the copy", |rig| rig.copies("unsaved-scenes").len() == 1);
    rig.drop_file("bad.toml", "[[object]]\nshape = 'blob'");
    assert!(rig.shows("bad.toml") && !rig.shows("Save your changes") && rig.shows("edited"));
    assert_eq!(rig.copies("unsaved-scenes").len(), 1);
    for (answer, name) in [("Cancel", ""), ("Discard", "Teapot")] {
        for label in ["Open", "teapot", answer] {
            rig.click(label);
        }
        assert_eq!(rig.scene().name, name);
    }
    assert!(rig.copies("unsaved-scenes").is_empty() && rig.read("mine.toml") == SCENE);
}

#[test]
fn a_scene_edited_outside_is_reloaded_and_never_saved_over_unasked() {
    let mut rig = stage(folder_with(SCENE));
    let first = rig.scene().clone();
    let in_file = |rig: &Rig<Stage>| Document::open(&rig.path("mine.toml")).unwrap();
    let (_, objects) = SCENE.split_once('\n').unwrap();
    let (floor, brick) = objects.split_once("\n\n").unwrap();
    let theirs = format!(
        "name = 'Theirs'\nseed = 7\ntime_scale = 0.5\n{brick}mass = 3\n{floor}\n\
         [[object]]\nname = 'ball'\nshape = 'sphere'\nradius = 0.1\nposition = [1, 0.1, 0]\n"
    );
    std::fs::write(rig.path("mine.toml"), &theirs).unwrap();
    rig.wait_for_text("Reloaded");
    assert!(rig.scene() == in_file(&rig).scene() && !rig.shows("·  edited"));
    rig.ctrl(Key::Z);
    rig.wait("the undo", |rig| *rig.scene() == first);

    let theirs = theirs.replace("mass = 3", "mass = 4");
    std::fs::write(rig.path("mine.toml"), &theirs).unwrap();
    rig.ctrl(Key::S);
    assert_eq!(rig.read("mine.toml"), theirs);
    rig.click("Keep mine");
    rig.ctrl(Key::S);
    assert_eq!(*in_file(&rig).scene(), first);

    std::fs::write(rig.path("mine.toml"), "[[object").unwrap();
    rig.ctrl(Key::S);
    assert!(rig.shows("now has a fault") && rig.read("mine.toml") == "[[object");
}
