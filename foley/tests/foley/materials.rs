//! A scene's own materials, and the ties between its objects' sounds.

use std::path::Path;

use cymatic_audio::Sound;
use cymatic_foley::{
    Link, MATERIALS, Material, Object, Performance, Scene, Setting, Shape, Texture,
};

use crate::files::read;
use crate::support::*;

fn own(like: &str, change: impl FnOnce(&mut Material)) -> Material {
    let mut material = Material::new("own", like);
    change(&mut material);
    material
}

/// A felt block lands on a table of this material, and slides along it at 1 m/s.
fn sliding_on(material: Material) -> Scene {
    let mut block = Object::new("block", Shape::Box { size: [0.1; 3] });
    (block.position[1], block.velocity[0], block.sound.gain) = (0.06, 1.0, -120.0);
    let mut scene = on_table([block]);
    scene
        .objects
        .iter_mut()
        .for_each(|it| (it.friction, it.bounce) = (0.0, 0.0));
    (scene.objects[0].sound.material, scene.materials) = (material.name.clone(), vec![material]);
    scene
}

fn strongest(sound: &[f32]) -> f32 {
    spectrum(sound)
        .into_iter()
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .unwrap()
        .0
}

fn record(path: &Path, seconds: f32, mut wave: impl FnMut(f32) -> f32) -> String {
    let samples = (0..(44_100.0 * seconds) as usize)
        .map(|i| wave(i as f32 / 44_100.0))
        .collect();
    Sound {
        rate: 44_100,
        channels: 1,
        samples,
    }
    .save(path)
    .unwrap();
    path.display().to_string()
}

fn sine(hz: f32, time: f32) -> f32 {
    (std::f32::consts::TAU * hz * time).sin()
}

#[test]
fn a_material_that_changes_nothing_is_the_one_that_it_is_like() {
    for like in MATERIALS {
        let mut scene = sliding_on(own(like, |_| {}));
        let copy = sound_of(&scene, 0.1);
        scene.objects[0].sound.material = (*like).into();
        assert!(peak(&copy) > 0.0 && copy == sound_of(&scene, 0.1), "{like}");
        let material = &scene.materials[0];
        assert!(
            Setting::ALL
                .iter()
                .all(|&it| it.range().contains(&material.get(it))),
            "{like}"
        );
    }
}

#[test]
fn every_setting_that_is_in_use_is_heard_and_no_value_breaks_the_sound() {
    use Setting::{Bounce, Density, Friction, SoundSpeed};
    let folder = tempfile::tempdir().unwrap();
    let file = record(&folder.path().join("a.wav"), 0.05, |time| sine(700.0, time));
    let mut left = Vec::from(Setting::ALL);
    left.retain(|it| ![Density, Friction, Bounce, SoundSpeed].contains(it));
    for &(_, texture) in Texture::ALL[1..].iter().rev() {
        let base = own("tin", |it| {
            (it.texture, it.recording, it.samples) =
                (Some(texture), Some(file.clone()), vec![file.clone()])
        });
        let plain = sound_of(&sliding_on(base.clone()), 0.12);
        left.retain(|&setting| {
            if !base.uses(setting) {
                return true;
            }
            let ends = [*setting.range().start(), *setting.range().end()].map(|value| {
                let mut material = base.clone();
                material.settings.insert(setting, value);
                sound_of(&sliding_on(material), 0.12)
            });
            assert!(ends.iter().all(|sound| peak(sound) < 2.0));
            assert!(ends.iter().any(|sound| *sound != plain), "{setting:?}");
            false
        });
    }
    assert_eq!(left, []);
}

#[test]
fn ridges_and_recorded_surfaces_sound_at_their_pitch() {
    let folder = tempfile::tempdir().unwrap();
    let file = record(&folder.path().join("hum.wav"), 0.5, |time| {
        0.01 * sine(600.0, time)
    });
    for (texture, hz) in [
        (Texture::Grid, 500.0),
        (Texture::Layers, 600.0),
        (Texture::Loop, 1200.0),
    ] {
        let material = own("felt", |it| {
            (it.texture, it.recording) = (Some(texture), Some(file.clone()));
            it.settings.extend([
                (Setting::Spacing, 0.002),
                (Setting::Direct, 20.0),
                (Setting::Own, 0.0),
            ]);
        });
        let heard = strongest(part(&sound_of(&sliding_on(material), 0.6), 0.4, 0.2));
        assert!((heard / hz - 1.0).abs() < 0.01, "{texture:?}: {heard} Hz");
    }
}

#[test]
fn hits_play_a_pool_of_samples_at_the_objects_pitch() {
    let folder = tempfile::tempdir().unwrap();
    let pool = [1000.0, 1500.0].map(|hz| {
        record(&folder.path().join(format!("{hz}.wav")), 0.05, |time| {
            sine(hz, time)
        })
    });
    let mut scene = on_table([ball("own", 0.012)]);
    scene.materials = vec![own("wood", |it| {
        (it.samples, it.modes) = (pool.into(), vec![[100.0, 99.0, 0.0]])
    })];
    scene.objects[1].sound.pitch = 12.0;
    let heard = Vec::from_iter((0..12).map(|seed| {
        scene.seed = seed;
        (strongest(&stem_of(&scene, "ball", 0.09)) / 100.0).round()
    }));
    assert!(
        heard.contains(&20.0)
            && heard.contains(&30.0)
            && heard.iter().all(|it| [20.0, 30.0].contains(it))
    );

    scene.materials[0].samples.push("lost.wav".into());
    let message = Performance::new(scene, folder.path())
        .err()
        .unwrap()
        .to_string();
    assert!(
        message.contains("material `own`") && message.contains("lost.wav"),
        "{message}"
    );
}

#[test]
fn a_recording_becomes_modes_a_sample_or_a_texture() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(1));
    let learnt = |seconds, wave: &mut dyn FnMut(f32) -> f32| {
        let path = record(&folder.path().join("a.wav"), seconds, wave);
        own("wood", |it| it.learn(path.as_ref(), folder.path()).unwrap())
    };
    let bell = learnt(0.5, &mut |time| {
        0.02 * sine(880.0, time) * (-9.0 * time).exp()
    });
    let mut scene = on_table([ball("own", 0.05)]);
    scene.materials = vec![bell];
    let sound = stem_of(&scene, "ball", 0.3);
    assert!((strongest(&sound) - 880.0).abs() < 3.0 && peak(&sound) > 0.005);

    let click = learnt(0.1, &mut |time| (random.f32() - 0.5) * (-50.0 * time).exp());
    assert!(click.samples == ["a.wav"] && click.modes.is_empty());
    assert_eq!(
        learnt(1.2, &mut |_| random.f32() - 0.5).texture(),
        Texture::Layers
    );
}

#[test]
fn new_objects_take_their_materials_density_and_old_files_keep_theirs() {
    let cube = Shape::Box { size: [0.1; 3] };
    assert!(
        (Object::made_of("a", cube, &Scene::default().material("steel")).mass - 7.85).abs() < 1e-4
    );
    let object = |material| {
        format!(
            "[[object]]\nname = '{material}'\nshape = 'box'\nsize = [0.1, 0.1, 0.1]\nmaterial = '{material}'\n"
        )
    };
    let text = format!(
        "[[material]]\nname = 'lead'\ndensity = 11300\nbounce = 0.05\n[[material]]\nname = 'iron'\nlike = 'steel'\n{}",
        ["LEAD", "iron", "steel"].map(object).concat()
    );
    let objects = read("a.toml", text).unwrap().objects;
    let bodies = Vec::from_iter(
        objects
            .iter()
            .map(|it| ((it.mass * 100.0).round(), it.bounce)),
    );
    assert_eq!(bodies, [(1130.0, 0.05), (785.0, 0.3), (80.0, 0.3)]);
}

/// A ball that is dropped and a fork that is not touched, which both ring at 500 Hz.
fn ball_and_fork(
    change: impl FnOnce(&mut cymatic_foley::Sound, &mut cymatic_foley::Sound),
) -> Scene {
    let (mut dropped, mut fork) = (ball("own", 0.2), ball("own", 1.0));
    (fork.name, fork.fixed) = ("fork".into(), true);
    change(&mut dropped.sound, &mut fork.sound);
    let mut scene = on_table([dropped, fork]);
    scene.materials = vec![own("steel", |it| it.modes = vec![[500.0, 5.0, 1.0]])];
    scene
}

#[test]
fn an_object_rings_in_sympathy_when_it_is_in_tune_and_buzzes_when_driven_hard() {
    let fork = |buzz, pitch| {
        let mut link = Link::new("fork");
        link.buzz = buzz;
        let scene = ball_and_fork(|ball, fork| (ball.links, fork.pitch) = (vec![link], pitch));
        stem_of(&scene, "fork", 0.5)
    };
    assert_eq!(peak(&stem_of(&ball_and_fork(|_, _| {}), "fork", 0.5)), 0.0);
    assert!(level(&fork(None, 0.0)) > level(&fork(None, 3.0)) + 20.0);
    assert_eq!(peak(&fork(Some(0.9), 0.0)), 0.0);
    let harmonics = |sound: &[f32]| {
        spectrum(sound)
            .iter()
            .filter(|bin| bin.0 > 900.0)
            .map(|bin| bin.1)
            .sum::<f32>()
    };
    assert!(harmonics(&fork(Some(0.01), 0.0)) > 100.0 * harmonics(&fork(None, 0.0)));
}

#[test]
fn an_object_can_ring_anothers_resonator() {
    let scene = ball_and_fork(|ball, fork| {
        (ball.material, ball.shares, fork.pitch) = ("wood".into(), Some("fork".into()), 12.0);
    });
    let sound = stem_of(&scene, "ball", 0.4);
    assert!((strongest(&sound) - 1000.0).abs() < 3.0);
}
