use std::f32::consts::TAU;

use cymatic_contact::{Clip, Contact, Material, Profile, Settings, Surface, Timbre};

use crate::measure::*;
use crate::rig::*;

const NOISE: Profile = Profile::Noise { grain: 2e-5 };

/// A rig whose output is the profile, with the low-pass wide open.
fn unfiltered(profile: Profile) -> Rig {
    Rig::force_of(|surface| {
        (
            surface.profile,
            surface.rolling_cutoff,
            surface.sliding_cutoff,
        ) = (profile, 1e6, 1e6)
    })
}

fn sine_clip(hz: f32) -> Clip {
    Clip::new(
        &Vec::from_iter((0..4800).map(|i| (TAU * hz * i as f32 / RATE).sin())),
        48_000,
    )
    .unwrap()
}

fn largest_step(sound: &[f32]) -> f32 {
    sound
        .windows(2)
        .map(|pair| (pair[1] - pair[0]).abs())
        .fold(0.0, f32::max)
}

fn particles(spacing: f32) -> Profile {
    Profile::Particles {
        spacing,
        duration: 1e-4,
        pitch: [3000.0, 5000.0],
        resonance: 4.0,
        unevenness: 0.0,
    }
}

#[test]
fn the_low_pass_opens_with_slip_force_and_hardness() {
    let bright = |slip, force, hardness| {
        brightness(
            &Rig::force_of(|surface| (surface.profile, surface.hardness) = (NOISE, hardness))
                .rub(1.0, slip, force, 0.5),
        )
    };
    let rolling = bright(0.0, 1.0, 1e7);
    assert!(bright(1.0, 1.0, 1e7) > 5.0 * rolling);
    assert_near(bright(0.0, 256.0, 1e7) / rolling, 2.0, 0.15);
    assert_near(bright(0.0, 1.0, 256e7) / rolling, 2.0, 0.15);
}

#[test]
fn the_low_pass_is_of_second_order() {
    let level = |hz| {
        let profile = Profile::Loop {
            clip: sine_clip(hz),
            speed: 1.0,
            jump: 9.0,
        };
        tone(
            &Rig::force_of(|surface| surface.profile = profile).rub(1.0, 0.0, 1.0, 0.2),
            hz,
        )
    };
    assert_near(level(300.0) / level(3000.0), 101.0 / 2.0, 0.03);
}

#[test]
fn level_is_proportional_to_force_and_rest_is_silent() {
    let level = |speed, force| rms(&unfiltered(NOISE).rub(speed, speed, force, 0.2));
    assert_near(level(1.0, 6.0), 3.0 * level(1.0, 2.0), 1e-3);
    assert_eq!(level(0.001, 100.0), 0.0);
}

#[test]
fn a_step_in_force_is_smoothed() {
    let mut rig = unfiltered(Profile::Layers {
        clip: Clip::new(&[1.0; 8], 48_000).unwrap(),
        speed: 1.0,
    });
    let contact = rig.touch(1.0, 0.0, 1.0);
    let mut sound = rig.listen(0.1);
    rig.scene
        .update_contact(contact, Contact::new([1.0; 2], 0.0, 10.0));
    sound.extend(rig.listen(0.1));
    rig.scene.release_contact(contact);
    sound.extend(rig.listen(0.2));
    assert!(largest_step(&sound) < 0.005 * peak(&sound));
    assert_eq!(rig.scene.activity().contacts, 0);
}

#[test]
fn a_loop_follows_the_speed_and_keeps_its_jumps_sharp() {
    let tone = Profile::Loop {
        clip: sine_clip(1000.0),
        speed: 2.0,
        jump: 9.0,
    };
    assert!(cents(pitch(&unfiltered(tone).rub(0.5, 0.0, 1.0, 0.5)), 250.0) < 1.0);

    let clip = Clip::new(&[0.0, 0.0, 1.0, 1.0], 48_000).unwrap();
    let sharpness = |jump| {
        let sound = unfiltered(Profile::Loop {
            clip: clip.clone(),
            speed: 1.0,
            jump,
        })
        .rub(0.01, 0.0, 1.0, 0.1);
        largest_step(&sound) / peak(&sound)
    };
    assert_near(sharpness(0.5), 1.0, 0.01);
    assert_near(sharpness(2.0), 0.01, 0.02);
}

#[test]
fn layers_keep_their_pitch_and_add_up_with_speed() {
    let layers =
        |clip, speed| unfiltered(Profile::Layers { clip, speed: 0.5 }).rub(speed, 0.0, 1.0, 0.5);
    for speed in [0.3, 1.0] {
        assert!(cents(pitch(&layers(sine_clip(1000.0), speed)), 1000.0) < 1.0);
    }
    let mut click = vec![0.0; 4800];
    click[0] = 1.0;
    let clicks = |speed| bursts(&layers(Clip::new(&click, 48_000).unwrap(), speed), 1e-7, 4);
    assert_eq!([clicks(0.5), clicks(2.0)], [5, 20]);
}

#[test]
fn rolling_back_retraces_the_noise() {
    let mut rig = unfiltered(Profile::Noise { grain: 1e-3 });
    let contact = rig.touch(0.5, 0.0, 1.0);
    let out = rig.listen(0.4);
    rig.scene
        .update_contact(contact, Contact::new([-0.5; 2], 0.0, 1.0));
    let mut back = rig.listen(0.4);
    back.reverse();
    let out = span(&out, 0.1, 0.2);
    let difference = |shifted: &[f32]| {
        out.iter()
            .zip(shifted)
            .map(|(a, b)| (a - b).abs())
            .sum::<f32>()
            / out.len() as f32
    };
    let closest = back
        .windows(out.len())
        .take(frames(0.12))
        .map(difference)
        .fold(f32::MAX, f32::min);
    assert!(closest < 0.02 * rms(out), "{closest} against {}", rms(out));
}

#[test]
fn a_grid_sounds_at_speed_over_spacing() {
    let sound = unfiltered(Profile::Grid {
        spacing: 0.002,
        duty: 0.5,
    })
    .rub(0.7, 0.0, 1.0, 0.5);
    assert!(cents(pitch(&sound), 350.0) < 1.0);
    assert_near(tone(&sound, 1050.0) / tone(&sound, 350.0), 1.0 / 3.0, 0.01);
}

#[test]
fn bumps_and_particles_come_at_speed_over_spacing() {
    for speed in [0.5, 1.0] {
        let bumps = unfiltered(Profile::Bumps {
            spacing: 0.01,
            width: 5e-4,
        })
        .rub(speed, 0.0, 1.0, 2.0);
        assert_near(bursts(&bumps, 1e-9, 1) as f32, 200.0 * speed, 0.03);
        let crackles = unfiltered(particles(0.02)).rub(speed, 0.0, 1.0, 8.0);
        assert_near(
            bursts(&crackles, 0.03 * peak(&crackles), 12) as f32,
            400.0 * speed,
            0.2,
        );
        assert_near(brightness(&crackles), 4000.0, 0.2);
    }
}

#[test]
fn stick_slip_rises_with_slip_and_falls_with_load() {
    let creak = |slip, force| {
        unfiltered(Profile::StickSlip {
            stretch: 1e-3,
            jitter: 0.0,
        })
        .rub(1.0, slip, force, 0.5)
    };
    for (slip, force, hz) in [(0.05, 1.0, 50.0), (0.8, 1.0, 800.0), (0.8, 4.0, 400.0)] {
        assert_near(pitch(&creak(slip, force)), hz, 0.005);
    }
    assert_eq!(peak(&creak(0.0, 1.0)), 0.0, "rolling does not creak");
}

#[test]
fn loose_material_settles_after_the_contact_ends() {
    let tail = |settling| {
        let mut rig = Rig::force_of(|surface| {
            (surface.profile, surface.settling) = (particles(1e-3), settling)
        });
        let contact = rig.touch(1.0, 1.0, 10.0);
        let moving = rms(&rig.listen(0.3));
        rig.scene.release_contact(contact);
        let after = rms(span(&rig.listen(3.0), 0.1, 0.2));
        assert_eq!(rig.scene.activity().contacts, 0);
        after / moving
    };
    assert!(tail(0.0) < 1e-6);
    assert!((0.1..0.6).contains(&tail(0.3)));
}

#[test]
fn gains_route_a_surface_and_a_contact_overrides_them() {
    let heard = |own, other, direct, overridden: bool| {
        let gains = cymatic_contact::Gains { own, other, direct };
        let surface = with(|surface: &mut Surface| {
            (surface.profile, surface.gains) = (NOISE, if overridden { DIRECT } else { gains })
        });
        let mut rig = Rig::new(&Material::new(surface, table(&[[500.0, 20.0, 1.0]]).into()));
        rig.pair[1] = rig.add(&bell(&[[900.0, 20.0, 1.0]]));
        let mut contact = Contact::new([1.0; 2], 1.0, 1.0);
        contact.gains[0] = overridden.then_some(gains);
        rig.scene.begin_contact(rig.pair, contact).unwrap();
        let stems = rig.stems(rig.pair, 0.2);
        (
            stems.map(|stem| peak(&stem) > 0.0),
            rig.scene.activity().awake,
        )
    };
    for overridden in [false, true] {
        assert_eq!(heard(1.0, 0.0, 0.0, overridden), ([true, false], 1));
        assert_eq!(heard(0.0, 1.0, 0.0, overridden), ([false, true], 1));
        assert_eq!(heard(0.0, 0.0, 1.0, overridden), ([true, false], 0));
    }
}

#[test]
fn a_bad_setting_is_refused_by_name() {
    let mut rig = Rig::against(&Material::default(), rigid(), Settings::default());
    let surface =
        with(|surface: &mut Surface| surface.profile = Profile::Noise { grain: f32::NAN });
    let error = rig
        .scene
        .add_object(&Material::new(surface, Timbre::default()), 1.0)
        .unwrap_err();
    assert!(error.to_string().starts_with("the grain is NaN"), "{error}");
    assert!(
        rig.scene
            .add_object(&Material::default(), 0.0)
            .unwrap_err()
            .to_string()
            .contains("mass")
    );
    assert!(Clip::new(&[], 48_000).is_err());
}
