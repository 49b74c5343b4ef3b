use std::f32::consts::TAU;

use cymatic_contact::{Band, Link, Material, Scales, Scene, Timbre};

use crate::measure::*;
use crate::rig::*;

#[test]
fn a_mode_has_its_frequency_damping_and_amplitude() {
    for hz in [27.5, 440.0, 15_000.0] {
        let sound = Rig::new(&bell(&[[hz, 1.5, 0.5]])).hit(1.0).listen(4.0);
        assert!(cents(pitch(&sound), hz) < 0.1, "{hz} Hz");
        assert_near(damping(span(&sound, 0.5, 2.5)), 1.5, 0.005);
        // The impulse is 2 m v, and the level 0.1 / √m.
        assert_near(peak(&sound), 0.2 * 0.5, 0.02);
    }
}

#[test]
fn banks_of_every_size_equal_the_sum_of_their_modes() {
    for count in [1, 8, 9, 17, 32, 33, 64, 75, 300] {
        let modes = Vec::from_iter((0..count).map(|i| {
            [
                100.0 + 61.0 * i as f32,
                5.0 + i as f32,
                1.0 / (2 + i) as f32,
            ]
        }));
        let sound = Rig::new(&bell(&modes)).hit(0.5).listen(0.05);
        let expected = table(&modes).strike(48_000, 2000);
        for (sample, expected) in sound[Scene::LATENCY..].iter().zip(&expected[1..]) {
            assert!((sample - 0.1 * expected).abs() < 3e-4, "{count} modes");
        }
    }
}

#[test]
fn modes_on_each_side_of_the_two_pole_limit_stay_true() {
    for hz in (0..12).map(|step| 170.0 + 3.7 * step as f32) {
        let sound = Rig::new(&bell(&[[hz, 1.5, 0.5]])).hit(1.0).listen(1.0);
        assert!(cents(pitch(&sound), hz) < 0.1, "{hz} Hz");
        assert_near(damping(span(&sound, 0.1, 0.9)), 1.5, 0.005);
    }
}

#[test]
fn scales_act_on_a_ringing_mode_without_a_jump() {
    let mut rig = Rig::new(&bell(&[[400.0, 0.01, 1.0]]));
    let resonator = rig.resonator(rig.pair[0]);
    let level = peak(&rig.hit(1.0).listen(0.2));
    rig.scene.set_scales(
        resonator,
        Scales {
            frequency: 1.5,
            ..Scales::default()
        },
    );
    let bending = rig.listen(0.1);
    assert!(
        bending
            .windows(2)
            .all(|pair| (pair[1] - pair[0]).abs() < 1.01 * level * TAU * 600.0 / RATE)
    );
    let bent = rig.listen(0.5);
    assert!(cents(pitch(&bent), 600.0) < 0.1);
    assert_near(peak(&bent), level, 0.01);

    rig.scene.set_scales(
        resonator,
        Scales {
            amplitude: 0.25,
            ..Scales::default()
        },
    );
    assert_near(peak(span(&rig.listen(0.2), 0.1, 0.2)), 0.25 * level, 0.02);
    rig.scene.set_scales(
        resonator,
        Scales {
            damping: 500.0,
            ..Scales::default()
        },
    );
    assert_near(damping(span(&rig.listen(0.5), 0.1, 0.5)), 5.0, 0.01);
}

#[test]
fn a_mode_past_half_the_rate_is_silent_rather_than_aliased() {
    assert_eq!(
        peak(
            &Rig::new(&bell(&[[30_000.0, 5.0, 1.0]]))
                .hit(1.0)
                .listen(0.1)
        ),
        0.0
    );
}

#[test]
fn a_limit_keeps_the_strongest_modes() {
    let mut rig = Rig::new(&bell(&[
        [300.0, 2.0, 0.2],
        [500.0, 2.0, 1.0],
        [700.0, 2.0, 0.5],
    ]));
    rig.scene.limit_modes(rig.resonator(rig.pair[0]), 2);
    let sound = rig.hit(1.0).listen(0.5);
    assert!(
        tone(&sound, 300.0) < 1e-5 && tone(&sound, 500.0) > 0.05 && tone(&sound, 700.0) > 0.025
    );
    assert_eq!(rig.scene.activity().cost, 2);
}

#[test]
fn spill_moves_energy_upwards_when_loud_and_makes_none() {
    let late = |spill, speed: f32| {
        let mut material = bell(&[[200.0, 0.5, 1.0], [470.0, 0.5, 0.01]]);
        material.timbre.spill = spill;
        let sound = Rig::new(&material).hit(speed).listen(0.6);
        [200.0, 470.0].map(|hz| tone(span(&sound, 0.4, 0.6), hz) / speed)
    };
    let (linear, soft, loud) = (late(0.0, 2.0), late(5.0, 0.02), late(5.0, 2.0));
    assert!(loud[1] > 5.0 * soft[1] && loud[1] > 40.0 * linear[1]);
    assert_near(loud[0].hypot(loud[1]), linear[0].hypot(linear[1]), 0.02);
}

#[test]
fn a_diffuse_band_is_decaying_noise_that_follows_its_input() {
    let bands = vec![Band {
        frequency: 4000.0,
        damping: 3.0,
        amplitude: 1.0,
    }];
    let mut material = Material::new(rigid(), with(|timbre: &mut Timbre| timbre.bands = bands));
    let sound = Rig::new(&material).hit(1.0).listen(1.0);
    assert_near(damping(&sound[500..]), 3.0, 0.08);
    assert_near(brightness(&sound), 4000.0, 0.1);
    assert_near(
        rms(&sound),
        rms(&Rig::new(&bell(&[[4000.0, 3.0, 1.0]])).hit(1.0).listen(1.0)),
        0.12,
    );
    assert!(
        tone(&sound, pitch(&sound)) < 0.2 * rms(&sound),
        "no pitch stands out"
    );

    material.surface.hardness = 1e6;
    let soft = Rig::new(&material).hit(1.0).listen(1.0);
    assert!(
        rms(&soft) < 0.02 * rms(&sound),
        "a soft hit has nothing in this band"
    );
}

#[test]
fn sympathy_rings_only_what_is_in_tune() {
    let mut rig = Rig::new(&bell(&[[440.0, 2.0, 1.0]]));
    let others = [440.0, 523.0].map(|hz| rig.add(&bell(&[[hz, 2.0, 1.0]])));
    for other in others {
        rig.scene
            .link(
                rig.resonator(rig.pair[0]),
                rig.resonator(other),
                Link::Sympathy { gain: 0.5 },
            )
            .unwrap();
    }
    let [in_tune, out_of_tune] = rig.hit(1.0).stems(others, 1.0);
    // It grows as gain × d t exp(-d t).
    assert_near(peak(&in_tune), 0.2 * 0.5 / std::f32::consts::E, 0.02);
    assert!(peak(&out_of_tune) < 0.03 * peak(&in_tune));
}

#[test]
fn links_in_loops_at_the_highest_gain_die_away() {
    let material = bell(&[[440.0, 8.0, 1.0], [880.0, 8.0, 1.0]]);
    let mut rig = Rig::new(&material);
    let bodies = [rig.pair[0], rig.add(&material), rig.add(&material)];
    for (from, to) in bodies.iter().flat_map(|&from| bodies.map(|to| (from, to))) {
        let link = if from == to {
            Link::Buzz {
                threshold: 0.0,
                gain: 100.0,
            }
        } else {
            Link::Sympathy { gain: 100.0 }
        };
        rig.scene
            .link(rig.resonator(from), rig.resonator(to), link)
            .unwrap();
        rig.scene.impact(
            [from, rig.pair[1]],
            cymatic_contact::Impact::new(3.0, 0.0, 0.0),
        );
    }
    assert!(peak(&rig.listen(4.0)) > 0.5);
    assert_eq!(rig.scene.activity().awake, 0);
}

#[test]
fn buzz_adds_harmonics_only_above_its_threshold() {
    let buzz = Link::Buzz {
        threshold: 0.1,
        gain: 1.0,
    };
    let harmonics = |speed| {
        let mut material = bell(&[[200.0, 1.0, 1.0]]);
        material.timbre.buzz = Some(buzz);
        let mut rig = Rig::new(&material);
        let neighbour = rig.add(&bell(&[[600.0, 5.0, 1.0]]));
        rig.scene
            .link(rig.resonator(rig.pair[0]), rig.resonator(neighbour), buzz)
            .unwrap();
        rig.hit(speed);
        let stems = rig.stems([rig.pair[0], neighbour], 0.4);
        stems.map(|stem| tone(span(&stem, 0.1, 0.4), 600.0))
    };
    assert!(harmonics(0.4).iter().all(|&level| level < 1e-6));
    assert!(harmonics(1.5).iter().all(|&level| level > 5e-3));
}

#[test]
fn a_prepared_link_is_made_without_allocating_and_can_be_undone() {
    let material = bell(&[[440.0, 30.0, 1.0]]);
    let mut rig = Rig::new(&material);
    let mut resonator = cymatic_contact::Resonator::new(&material.timbre, 48_000).unwrap();
    resonator.prepare_for_links().unwrap();
    let other = rig.add(&material);
    rig.scene.set_parts(other, rigid(), resonator).unwrap();
    let [from, to] = [rig.pair[0], other].map(|body| rig.resonator(body));
    let link = Link::Sympathy { gain: 0.5 };
    assert_no_alloc::assert_no_alloc(|| rig.scene.link(from, to, link)).unwrap();
    assert!(peak(&rig.hit(1.0).stems([other], 1.0)[0]) > 0.01);
    rig.scene.unlink(from, to);
    assert_eq!(peak(&rig.hit(1.0).stems([other], 0.1)[0]), 0.0);
}

#[test]
fn a_changed_surface_acts_on_the_next_hit() {
    let mut rig = Rig::new(&bell(&[[8000.0, 100.0, 1.0]]));
    let hard = peak(&rig.hit(1.0).listen(0.3));
    let surface = rig.scene.body(rig.pair[0]).unwrap().surface;
    let soft = with(|surface: &mut cymatic_contact::Surface| surface.hardness = 1e6);
    assert_eq!(rig.scene.set_surface(surface, soft).unwrap(), rigid());
    // A slow pulse only bends the mode: by √(k / m) / 2ω of the impulse's own swing.
    let bend = 1e3 / (2.0 * std::f32::consts::TAU * 8000.0);
    assert_near(peak(&rig.hit(1.0).listen(0.3)) / hard, bend, 0.2);
}
