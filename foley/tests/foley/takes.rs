//! Recording, replaying, trimming, overdubbing and stems.

use cymatic_audio::{Length, Renderer};
use cymatic_foley::{Command, Edit, Gesture, Render, Scene};

use crate::support::*;

fn improvise(render: &mut Render, start: Command, object: &str) -> Vec<f32> {
    let script = [
        (start, 0.1),
        (Command::Gesture(0, grab(object)), 0.0),
        (
            Command::Gesture(
                0,
                Gesture::Move {
                    to: [0.1, 0.3, 0.0123],
                    over: 0.07,
                },
            ),
            0.2,
        ),
        (
            Command::Gesture(
                0,
                Gesture::Turn {
                    spin: [3.0, 0.0, 1.0],
                },
            ),
            0.1,
        ),
        (Command::Gesture(0, Gesture::Release), 0.3),
        (Command::Gesture(1, grab(object)), 0.1),
        (Command::Stop, 0.4),
    ];
    let play = |(command, seconds)| {
        render.command(command).unwrap();
        run(render, seconds)
    };
    let samples = script.into_iter().flat_map(play).collect();
    // The recording let go, though the performer did not.
    assert_eq!(
        render
            .performance()
            .scene()
            .takes
            .last()
            .unwrap()
            .events
            .last()
            .unwrap()
            .gesture,
        Gesture::Release
    );
    samples
}

fn replay(scene: &Scene, take: &str, seconds: f32) -> Vec<f32> {
    let mut performance = perform(scene);
    performance.cue(take).unwrap();
    run(&mut performance.render(), seconds)
}

#[test]
fn a_saved_take_and_its_overdub_replay_to_the_same_samples() {
    let mut scene = built_in("teapot");
    scene.takes.clear();
    let mut render = perform(&scene).render();
    let first = improvise(&mut render, Command::Record, "teapot");
    let both = improvise(&mut render, Command::Overdub("take".into()), "spoon");
    assert!(peak(&first) > 0.01 && first != both);

    let file = tempfile::tempdir().unwrap();
    let path = file.path().join("scene.toml");
    cymatic_foley::Document::default()
        .save(render.performance().scene(), &path)
        .unwrap();
    let saved = built_in(path.to_str().unwrap());
    // The first tick holds the fade of what sounded before.
    let recorded = 2 * frames(0.0025)..2 * frames(0.8);
    assert!(replay(&saved, "take", 0.8)[recorded.clone()] == first[recorded.clone()]);
    assert!(replay(&saved, "take-2", 0.8)[recorded.clone()] == both[recorded]);
}

#[test]
fn an_overdub_that_stops_early_keeps_the_rest_of_the_take() {
    let scene = built_in("rattle");
    let mut render = perform(&scene).render();
    for command in [Command::Overdub("demo".into()), Command::Stop] {
        render.command(command).unwrap();
        run(&mut render, 0.3);
    }
    assert_eq!(
        render.performance().scene().takes[1].events,
        scene.takes[0].events
    );
}

#[test]
fn only_sounds_change_while_recording() {
    let scene = built_in("teapot");
    let mut render = perform(&scene).render();
    render.command(Command::Record).unwrap();
    run(&mut render, 0.01);
    let mut spoon = scene.objects[2].clone();
    spoon.sound.material = "glass".into();
    render
        .command(Command::Edit(Edit::Change("spoon".into(), spoon)))
        .unwrap();
    let refusal = render
        .command(Command::Edit(Edit::Remove("spoon".into())))
        .unwrap_err();
    assert!(refusal.to_string().contains("while recording"));
}

#[test]
fn a_trimmed_take_is_a_part_of_the_whole() {
    let mut scene = built_in("rattle");
    let whole = sound_of(&scene, 1.0);
    (scene.takes[0].start, scene.takes[0].end) = (0.6, Some(1.0));
    assert_eq!(perform(&scene).render().length(), Length::Seconds(0.4));
    let (trimmed, fade) = (sound_of(&scene, 0.4), 2 * frames(0.0055));
    assert!(
        trimmed[fade..trimmed.len() - fade] == whole[2 * frames(0.6) + fade..whole.len() - fade]
    );
    assert!(
        peak(&trimmed[..2]).max(peak(&trimmed[trimmed.len() - 2..])) < 0.1 * peak(&trimmed),
        "its ends do not click"
    );
}

#[test]
fn materials_change_the_sound_of_a_take_and_not_its_motion() {
    let mut scene = built_in("rattle");
    let mut play = |material: &str| {
        scene
            .objects
            .iter_mut()
            .for_each(|object| object.sound.material = material.into());
        let mut render = perform(&scene).render();
        (run(&mut render, 1.0), render.performance().view().poses)
    };
    let (glass, rubber) = (play("glass"), play("rubber"));
    assert_eq!(glass.1, rubber.1);
    assert!(brightness(&glass.0) > 2.0 * brightness(&rubber.0));
}

#[test]
fn stems_add_up_to_the_mix_in_blocks_of_any_size() {
    let scene = built_in("rattle");
    let mix = run(&mut perform(&scene).render(), 0.75);
    let mut rest = mix.clone();
    for (index, object) in scene.objects.iter().enumerate() {
        let (mut stem, mut samples) = (
            perform(&scene).render().stem(&object.name),
            vec![0.0; mix.len()],
        );
        samples
            .chunks_mut(2 * (1 + 37 * index))
            .for_each(|block| stem.render(&[], block));
        rest.iter_mut()
            .zip(samples)
            .for_each(|(rest, sample)| *rest -= sample);
    }
    assert!(peak(&rest) < 1e-5 * peak(&mix));
}

#[test]
fn variations_differ_but_are_the_same_event() {
    let mut scene = on_table([ball("steel", 0.3)]);
    scene.objects[0].sound.gain = -120.0;
    assert_eq!(scene.variation(1), scene);
    let sounds = [1, 2, 3, 4].map(|number| sound_of(&scene.variation(number), 0.6));
    assert!(sound_of(&scene.variation(3), 0.6) == sounds[2]);
    for (index, sound) in sounds.iter().enumerate() {
        assert!((level(sound) - level(&sounds[0])).abs() < 3.0);
        assert!(
            sounds[..index]
                .iter()
                .all(|other| correlation(sound, other) < 0.9)
        );
    }
    assert_eq!(
        peak(&sound_of(&case("bottle-on-coaster").variation(2), 0.2)),
        0.0
    );
}

#[test]
fn any_number_of_stems_add_up_to_the_mix() {
    let beads = (0..230).map(|index| {
        let mut bead = ball("glass", 0.001);
        (bead.name, bead.position[0], bead.velocity[1]) =
            (index.to_string(), 0.05 * index as f32 - 6.0, -0.5);
        bead
    });
    let (scene, folder) = (on_table(beads), tempfile::tempdir().unwrap());
    let (mix, options) = (
        folder.path().join("mix.wav"),
        cymatic_audio::RenderOptions::new(Length::Seconds(0.02)),
    );
    let (summary, stems) =
        cymatic_foley::render_mix_and_stems(&scene, "".as_ref(), None, &mix, options, || true)
            .unwrap();
    let load = |path| cymatic_audio::Sound::load(path).unwrap().samples;
    let (mut rest, first) = (load(&mix), load(&stems[1]));
    for stem in &stems {
        rest.iter_mut()
            .zip(load(stem))
            .for_each(|(rest, sample)| *rest -= sample);
    }
    assert!(peak(&first) > 1e-3 && peak(&rest) < 1e-5);
    cymatic_foley::render_stems(&scene, "".as_ref(), None, &mix, &summary, || true).unwrap();
    assert!(load(&stems[1]) == first && folder.path().read_dir().unwrap().count() == 232);
}
