//! The physics thread and the audio thread.

use assert_no_alloc::assert_no_alloc;
use cymatic_audio::Renderer;
use cymatic_foley::{Command, Edit, Gesture, Speaker};
use cymatic_test_support::wait_until;

use crate::support::*;

/// Renders ticks as an audio thread would, but never ahead of the physics.
pub(crate) fn listen(
    speaker: &mut Speaker,
    seconds: f32,
    mut felt: impl FnMut(&[f32]),
) -> Vec<f32> {
    let channels = speaker.format().outputs;
    let mut samples = vec![0.0; frames(seconds) * channels];
    for tick in samples.chunks_mut(frames(0.0025) * channels) {
        wait_until("the physics", || speaker.is_ready());
        assert_no_alloc(|| speaker.render(&[], tick));
        felt(speaker.felt());
    }
    samples
}

#[test]
fn live_play_gives_the_samples_of_a_render() {
    let scene = built_in("rattle");
    let (_stage, mut speaker) = perform(&scene).live();
    assert!(listen(&mut speaker, 0.8, |_| {}) == run(&mut perform(&scene).render(), 0.8));
}

#[test]
fn the_audio_thread_never_allocates_through_edits_and_restarts() {
    let scene = built_in("bowl");
    let (stage, mut speaker) = perform(&scene).live();
    let mut bowl = scene.objects[1].clone();
    (bowl.sound.material, bowl.sound.instrument) = ("gravel".into(), Some("string".into()));
    let commands = [
        Command::Edit(Edit::Add(0, ball("tin", 0.1))),
        Command::Edit(Edit::Change("bowl".into(), bowl)),
        Command::Edit(Edit::Remove("ball".into())),
        Command::Undo,
        Command::Play("demo".into()),
    ];
    for command in commands {
        stage.send(command);
        assert!(peak(&listen(&mut speaker, 0.2, |_| {})) > 0.0);
    }
    assert_eq!(stage.notices().collect::<Vec<_>>(), [""; 0]);
    assert_eq!(stage.view().scene.objects.len(), scene.objects.len() + 1);
}

#[test]
fn links_shares_and_materials_change_without_allocating() {
    let scene = crate::files::joined();
    let (stage, mut speaker) = perform(&scene).live();
    let (mut flap, mut materials) = (scene.objects[1].clone(), scene.materials.clone());
    (flap.sound.material, materials[0].texture) =
        ("water".into(), Some(cymatic_foley::Texture::Bubbles));
    let edits = [
        Edit::Materials(materials),
        Edit::Change("flap".into(), flap),
        Edit::Remove("flap".into()),
    ];
    for command in edits
        .map(Command::Edit)
        .into_iter()
        .chain([Command::Undo, Command::Restart])
    {
        stage.send(command);
        peak(&listen(&mut speaker, 0.1, |_| {}));
    }
    assert!(peak(&listen(&mut speaker, 0.3, |_| {})) > 0.0);
    assert_eq!(stage.notices().collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn sound_rings_on_when_the_physics_stops() {
    let (stage, mut speaker) = perform(&on_table([ball("bronze", 0.05)])).live();
    listen(&mut speaker, 0.11, |_| {});
    drop(stage);
    assert!(peak(part(&run(&mut speaker, 0.4), 0.35, 0.05)) > 1e-5);
}

#[test]
fn the_hand_feels_drag_and_hits() {
    let (stage, mut speaker) = perform(&on_table([ball("steel", 0.5)])).live();
    let mut feel = |gesture, seconds| {
        let mut felt = Vec::new();
        stage.send(Command::Gesture(0, gesture));
        listen(&mut speaker, seconds, |tick| felt.extend(tick));
        felt
    };
    let roughness = |felt: &[f32]| {
        felt.windows(2).filter(|pair| pair[0] != pair[1]).count() as f32 / felt.len() as f32
    };
    assert!(peak(&feel(grab("ball"), 0.3)) < 1e-3);
    let swung = feel(
        Gesture::Move {
            to: [0.5, 0.5, 0.0],
            over: 0.3,
        },
        0.1,
    );
    assert!(
        swung.iter().any(|&push| push < -0.2) && roughness(&swung) < 0.01,
        "it drags back, smoothly"
    );
    let hit = feel(
        Gesture::Move {
            to: [0.5, -0.1, 0.0],
            over: 0.1,
        },
        0.4,
    );
    assert!(roughness(&hit) > 0.3, "it rings in the hand");
    assert_eq!(peak(part(&feel(Gesture::Release, 0.2), 0.15, 0.05)), 0.0);
}
