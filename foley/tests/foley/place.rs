//! Where a sound comes from, and how loud it is there.

use cymatic_foley::{Bend, Object, Scene, Shape, Source};

use crate::bounces::bouncing;
use crate::support::*;

/// dB by which the right channel is louder than the left.
fn pan(stereo: &[f32], from: f32, seconds: f32) -> f64 {
    let both = &stereo[2 * frames(from)..][..2 * frames(seconds)];
    let side = |side: usize| level(&Vec::from_iter(both[side..].iter().copied().step_by(2)));
    side(1) - side(0)
}

#[test]
fn a_listener_pans_and_has_its_own_channels() {
    let mut scene = bouncing(0.0, 0.01);
    scene.objects[1].position[0] = 2.0;
    scene.listeners = vec![Default::default(); 2];
    (scene.listeners[1].position, scene.listeners[1].channels) = ([0.0, 0.4, -0.8], vec![3, 4]);
    let samples = sound_of(&scene, 0.1);
    let [left, right, far_left, far_right] = [0, 1, 2, 3].map(|channel| {
        level(&Vec::from_iter(
            samples[channel..].iter().copied().step_by(4),
        ))
    });
    assert!(right > left + 10.0 && far_left > far_right + 10.0);
}

#[test]
fn a_far_drop_is_heard_from_where_it_lands() {
    let (far, mut near) = (case("far-drop"), case("far-drop"));
    object(&mut near, "b").position[2] = 0.0;
    let fall = level(&sound_of(&near, 0.8)) - level(&sound_of(&far, 0.8));
    assert!((fall - 26.0).abs() < 1.5, "{fall} dB");
}

#[test]
fn a_table_pans_with_the_marble_that_rolls_over_it() {
    let table = stem_of(&case("marble-across"), "floor", 2.0);
    let pans = [0.1, 1.0, 1.8].map(|time| pan(&table, time, 0.2));
    assert!(
        pans[0] < -4.0 && pans[1].abs() < 1.5 && pans[2] > 3.0,
        "{pans:?}"
    );
}

#[test]
fn two_things_on_one_floor_are_each_heard_from_their_own_side() {
    // The left one lands first, and the floor still rings there when the right one does.
    let mut drops = [(-3.0, 0.05), (3.0, 0.2)].map(|(x, height)| {
        let mut dropped = ball("felt", height);
        (dropped.name, dropped.position[0], dropped.sound.gain) = (x.to_string(), x, -120.0);
        (dropped.bounce, dropped.bounce_blend) = (0.0, cymatic_foley::Blend::Minimum);
        dropped
    });
    drops[1].mass = 1e-3;
    let mut scene = on_table(drops);
    (scene.objects[0].sound.material, scene.listeners) = ("bronze".into(), Vec::new());
    let both = sound_of(&scene, 0.5);
    scene.objects.pop();
    let left = sound_of(&scene, 0.5);
    let right = Vec::from_iter(both.iter().zip(&left).map(|(both, left)| both - left));
    assert!(pan(&left, 0.3, 0.2) < -12.0 && pan(&right, 0.3, 0.2) > 12.0);
}

#[test]
fn gain_and_pitch_reach_what_is_heard_directly() {
    assert!(peak(&sound_of(&case("muted-gravel"), 0.6)) < 1e-6);
    let heard = |material: &str, gain, pitch| {
        let mut scene = mono(case("muted-gravel"));
        let floor = &mut object(&mut scene, "floor").sound;
        (floor.material, floor.gain, floor.pitch) = (material.into(), gain, pitch);
        sound_of(&scene, 0.4)
    };
    for material in ["gravel", "water"] {
        let plain = heard(material, 0.0, 0.0);
        assert!((level(&plain) - level(&heard(material, -12.0, 0.0)) - 12.0).abs() < 0.1);
        let ratio = brightness(&heard(material, 0.0, -12.0)) / brightness(&plain);
        assert!((0.35..0.65).contains(&ratio), "{material}: {ratio}");
    }
}

#[test]
fn limiting_comes_after_distance() {
    let dropped = |height: f32, distance| {
        let mut scene = case("heavy-crate");
        object(&mut scene, "o").position[1] = 0.5 + height;
        scene.listeners[0].position[2] = distance;
        peak(&sound_of(&scene, 0.9))
    };
    let high = dropped(3.0, 20.0);
    assert!(
        high > 15f32.sqrt() * dropped(0.2, 20.0),
        "it is at least as much louder as it is faster"
    );
    // It may be heard from its nearest corner or its furthest.
    assert!((80.5 / 20.5 - 0.01..79.5 / 19.5 + 0.01).contains(&(high / dropped(3.0, 80.0))));
    assert!(dropped(3.0, 2.0) < 1.0);
}

#[test]
fn a_lattice_is_struck_on_the_broad_face_whichever_way_that_lies() {
    let struck = |change: &dyn Fn(&mut Scene)| {
        let mut scene = mono(case("gong-off-centre"));
        change(&mut scene);
        sound_of(&scene, 0.35)
    };
    let at = |x, z| struck(&|scene| object(scene, "m").position = [x, 0.3, z]);
    let (centre, aside) = (at(0.0, 0.0), at(0.2, 0.0));
    // A square plate has corners where the lattice's disc has no cells.
    let corner = struck(&|scene| {
        object(scene, "gong").shape = Shape::Box {
            size: [0.6, 0.01, 0.6],
        };
        object(scene, "m").position = [0.28, 0.3, -0.28];
    });
    for sound in [&aside, &at(0.0, 0.2), &corner] {
        assert!((level(sound) - level(&centre)).abs() < 8.0);
        assert!(correlation(sound, &centre) < 0.9);
    }
    let on_its_side = struck(&|scene| {
        let gong = object(scene, "gong");
        (gong.shape, gong.rotation[0]) = (
            Shape::Box {
                size: [0.6, 0.6, 0.01],
            },
            90.0,
        );
    });
    assert!(correlation(&on_its_side, &aside) > 0.99);
}

#[test]
fn a_small_hard_thing_is_heard_above_the_table_that_it_rolls_on() {
    let mut bearing = case("marble-across");
    let mut ball = Object::new("m", Shape::Sphere { radius: 0.015 });
    (ball.position[1], ball.velocity[0], ball.spin[2], ball.mass) = (0.015, 0.3, -20.0, 0.11);
    ball.sound.material = "steel".into();
    bearing.objects[1] = ball;
    for (scene, name) in [
        (case("spinning-coin"), "coin"),
        (case("marble-across"), "m"),
        (bearing, "m"),
    ] {
        let above = level(&stem_of(&scene, name, 1.2)) - level(&stem_of(&scene, "floor", 1.2));
        assert!(above > 0.0, "{name} is {above} dB above it");
    }
}

#[test]
fn an_instrument_follows_its_objects_pitch_and_bends_upwards() {
    let heard = |semitones: f32, bend: Option<f32>| {
        let mut string = ball("steel", 1.0);
        (string.fixed, string.sound.pitch) = (true, semitones);
        string.sound.instrument = Some("string".into());
        let height = string.position[1];
        let bend = bend.map(|it| Bend::new(Source::Height, it / height, 0.0));
        string.sound.bends.extend(bend);
        let mut hammer = ball("steel", 1.05);
        (hammer.name, hammer.bounce) = ("hammer".into(), 0.0);
        let sound = stem_of(&on_table([string, hammer]), "ball", 0.4);
        (pitch(part(&sound, 0.15, 0.25)), level(&sound))
    };
    let usual = heard(0.0, None).1;
    let pitches = [-12.0, 2.0, 7.0, 12.0, 24.0, 36.0].map(|it| (it, None));
    for (semitones, bend) in [(5.0, Some(10.0))].into_iter().chain(pitches) {
        let (hz, level) = heard(semitones, bend);
        let wanted = 220.0 * ((semitones + bend.unwrap_or(0.0)) / 12.0).exp2();
        // Its mic senses displacement, which for one impulse goes as 1 / frequency.
        let swing = usual - 20.0 * f64::from(wanted / 220.0).log10();
        assert!(
            (hz / wanted - 1.0).abs() < 0.01 && (level - swing).abs() < 10.0,
            "{hz} Hz for {wanted}, at {level} dB for {swing}"
        );
    }
}

#[test]
fn a_drop_on_a_wide_floor_of_water_or_gravel_is_not_rumble() {
    for material in ["water", "gravel"] {
        let mut scene = on_table([ball("steel", 0.3)]);
        scene.objects[0].sound.material = material.into();
        let spectrum = spectrum(&stem_of(&scene, "table", 0.6));
        let under = |hz: f32| -> f32 {
            let bins = spectrum.iter().filter(|bin| bin.0 < hz);
            bins.map(|bin| bin.1).sum()
        };
        let share = under(40.0) / under(f32::MAX);
        assert!(share < 0.15, "{material}: {share}");
    }
}
