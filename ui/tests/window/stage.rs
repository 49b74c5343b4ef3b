//! The Foley stage.

use cymatic_audio::Sound;
use cymatic_foley::{Document, Performance, Player, Scene, Setting, Transport, View};
use cymatic_ui::StageOptions;
use cymatic_ui::headless::Stage;
use egui::{Event, Key, PointerButton, vec2};
use egui_kittest::kittest::Queryable;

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

/// The stage, with the brick chosen and this page of the right panel open.
fn on_page(page: &str) -> Rig<Stage> {
    let mut rig = stage(folder_with(SCENE));
    let at = rig.ui.state().locate("brick").unwrap();
    rig.click_at(at);
    rig.click(page);
    rig
}

impl Rig<Stage> {
    /// Brings a control of the right panel into view, and clicks it.
    fn scroll_and_click(&mut self, label: &str) {
        self.ui
            .query_all_by_label(label)
            .next_back()
            .unwrap()
            .scroll_to_me();
        self.ui.run_steps(30);
        self.click(label);
    }
}

#[test]
fn a_material_is_made_ones_own_changed_renamed_and_saved() {
    let mut rig = on_page("Made of");
    rig.click("Make it my own");
    rig.wait("the copy", |rig| {
        rig.scene().objects[1].sound.material == "my wood"
    });
    rig.wait_for_text("Hardness");
    rig.enter("Hardness", "5e6");
    rig.wait("the hardness", |rig| {
        rig.scene().materials[0].get(Setting::Hardness) == 5e6
    });
    rig.enter("Called", "pine");
    rig.wait("the name", |rig| {
        rig.scene().objects[1].sound.material == "pine"
    });
    rig.ctrl(Key::S);
    assert_eq!(
        Document::open(&rig.path("mine.toml")).unwrap().scene(),
        rig.scene()
    );
    rig.wait_for_text("PINE");
    rig.click("Remove the material");
    rig.wait("wood", |rig| rig.scene().materials.is_empty());
    assert_eq!(rig.scene().objects[1].sound.material, "wood");
}

#[test]
fn a_dropped_recording_becomes_the_chosen_objects_material() {
    let mut rig = on_page("Object");
    let ring = |frame: i32| (frame as f32 * 0.5).sin() * (-frame as f32 / 1000.0).exp();
    let samples = (0..4000).map(ring).collect();
    Sound {
        rate: 8000,
        channels: 1,
        samples,
    }
    .save(rig.path("Wood.wav"))
    .unwrap();
    rig.drop_path(rig.path("Wood.wav"));
    rig.wait("the material", |rig| {
        rig.scene().objects[1].sound.material == "Wood 2"
    });
    assert!((rig.scene().materials[0].modes[0][0] - 636.6).abs() < 1.0);
    rig.drop_file("bad.wav", "no sound");
    rig.wait_for_text("bad.wav");
    rig.drop_file("bell.md", "1 1 1\n440 3 1\n");
    rig.wait("the table", |rig| {
        rig.scene().objects[1].sound.instrument.as_deref() == Some("bell.md")
    });
    rig.ctrl(Key::Z);
    rig.ctrl(Key::Z);
    rig.wait("the undo", |rig| {
        rig.scene().materials.is_empty() && !rig.view().can_undo
    });
}

#[test]
fn an_object_is_given_a_ring_a_part_a_joint_and_a_link() {
    let mut rig = on_page("Object");
    let brick = |rig: &Rig<Stage>| rig.scene().objects[1].clone();
    for (menu, choice) in [
        ("Rings as", "Its shape"),
        ("Add a part", "A sphere"),
        ("Joint", "Hinge"),
    ] {
        let before = brick(&rig);
        rig.scroll_and_click(menu);
        rig.click(choice);
        rig.wait(choice, |rig| brick(rig) != before);
    }
    rig.scroll_and_click("Add a link");
    rig.wait("the link", |rig| brick(rig).sound.links.len() == 1);
    let made = brick(&rig);
    assert!(
        made.sound.by_shape && made.shape.name() == "compound" && made.joint.unwrap().to == "floor"
    );

    rig.click("Capsule");
    rig.wait("the capsule", |rig| rig.scene().objects.len() == 3);
    assert!(
        (rig.scene().objects[2].mass - 1.447).abs() < 0.01,
        "it weighs as steel does"
    );
}

#[test]
fn a_mic_is_added_beside_the_usual_listener_on_a_channel_of_its_own() {
    let mut rig = on_page("Mics");
    rig.click("Add a contact mic");
    rig.wait("the mic", |rig| rig.scene().mics.len() == 1);
    assert!(rig.scene().listeners.len() == 1 && rig.scene().mics[0].object == "brick");
    rig.wait_for_text("Remove mic 1");
    rig.enter("Channels", "4");
    rig.wait_for_text("was opened with 2");
    rig.click("Open it again, and forget the undo");
    rig.wait("four channels", |rig| !rig.shows("was opened with"));
    assert!(rig.scene().channels() == 4 && rig.shows("edited"));
    rig.click("Remove listener 1");
    rig.wait("the mic alone", |rig| rig.scene().listeners.is_empty());

    for label in ["Device", "Buffer", "512 frames"] {
        rig.click(label);
    }
    assert_eq!(
        rig.ui.get_by_label("Buffer").value().as_deref(),
        Some("512 frames")
    );
}
