use assert_no_alloc::assert_no_alloc;
use cymatic_contact::{
    Activity, Body, Contact, Error, Impact, Link, Material, Resonator, Scales, Scene, Settings,
    Speeds, Surface, Touch, Tracker,
};

use crate::measure::*;
use crate::rig::*;

const TONE: [f32; 3] = [500.0, 2.0, 1.0];

/// Plays every material at random, through `render`, with values from `value`.
/// Nothing in it may allocate once it has begun.
fn riot(seed: u64, piece: usize, value: fn(&mut fastrand::Rng) -> f32) -> Vec<f32> {
    let mut scene = Scene::new(with(|settings: &mut Settings| {
        (settings.seed, settings.impacts, settings.contacts) = (seed, 8, 8)
    }))
    .unwrap();
    let materials = Vec::from_iter(
        Material::NAMES
            .iter()
            .map(|name| Material::named(name).unwrap()),
    );
    let bodies = Vec::from_iter(
        materials
            .iter()
            .map(|material| scene.add_object(material, 0.3).unwrap()),
    );
    let prebuilt = |material: &Material| {
        (
            material.surface.clone(),
            Resonator::new(&material.timbre, 48_000).unwrap(),
        )
    };
    let mut spares = Vec::from_iter(materials.iter().map(prebuilt));
    let resonator = |scene: &Scene, body| {
        scene
            .body(body)
            .and_then(|body| body.resonator)
            .unwrap_or_default()
    };
    scene
        .link(
            resonator(&scene, bodies[1]),
            resonator(&scene, bodies[2]),
            Link::Sympathy { gain: 1.0 },
        )
        .unwrap();
    let (mut tracker, mut random) = (Tracker::new(4), fastrand::Rng::with_seed(1));
    let mut stereo = vec![0.0; 2 * 300 * 200];
    assert_no_alloc(|| {
        for (step, stereo) in stereo.chunks_mut(2 * 300).enumerate() {
            let pair = [(); 2].map(|()| bodies[random.usize(..bodies.len())]);
            let [a, b, c, d] = [(); 4].map(|()| value(&mut random));
            scene.impact(pair, Impact::new(a, b, c));
            let speeds = Speeds {
                normal: 0.05 * d,
                slip: b,
                over: [[c, 0.0, 0.0], [d, a, 0.0]],
            };
            tracker.frame(&mut scene, 0.006, [Touch::new(pair, speeds, 0.01 * a)]);
            scene.set_scales(
                resonator(&scene, pair[0]),
                Scales {
                    frequency: a,
                    damping: b,
                    amplitude: c,
                },
            );
            scene.place(pair[1], [a, b, c]);
            scene.set_budget(if step % 50 > 40 { 200 } else { usize::MAX });
            if step % 20 == 0 {
                let (surface, resonator) = spares.pop().unwrap();
                scene.set_parts(pair[1], surface, resonator).unwrap();
            }
            if step == 190 {
                scene.remove_body(pair[0]);
            }
            stereo
                .chunks_mut(2 * piece)
                .for_each(|stereo| scene.render(stereo));
        }
    });
    stereo
}

#[test]
fn the_seed_alone_decides_the_samples_and_nothing_allocates() {
    let usual = |random: &mut fastrand::Rng| 0.2 + 2.0 * random.f32();
    let whole = riot(7, 300, usual);
    assert!(rms(&whole) > 0.01);
    for piece in [1, 37, 128] {
        assert!(riot(7, piece, usual) == whole, "in pieces of {piece}");
    }
    assert!(riot(8, 300, usual) != whole);
}

#[test]
fn wild_values_from_an_engine_give_limited_sound() {
    let wild = |random: &mut fastrand::Rng| {
        random
            .choice([
                f32::NAN,
                f32::INFINITY,
                f32::NEG_INFINITY,
                f32::MAX,
                1e9,
                -3.0,
                1e-30,
                0.0,
                1.0,
                1.0,
            ])
            .unwrap()
    };
    let sound = riot(0, 300, wild);
    assert!(peak(&sound) <= 1.0 && rms(&sound[100_000..]) > 0.0);
}

#[test]
fn contact_damping_adds_up_to_a_cap_and_lifts() {
    let decay = |contacts: usize, lift: bool| {
        let mut material = bell(&[TONE]);
        material.timbre.most_contact_damping = 12.0;
        let table = with(|surface: &mut Surface| (surface.hardness, surface.damping) = (1e12, 5.0));
        let mut rig = Rig::against(&material, table, Settings::default());
        for _ in 0..contacts {
            let contact = rig.touch(0.0, 0.0, 10.0);
            rig.listen(0.01);
            if lift {
                rig.scene.release_contact(contact);
            }
        }
        damping(span(&rig.hit(2.0).listen(0.5), 0.1, 0.5))
    };
    for (contacts, expected) in [(0, 2.0), (1, 7.0), (2, 12.0), (5, 14.0)] {
        assert_near(decay(contacts, false), expected, 0.01);
    }
    assert_near(decay(2, true), 2.0, 0.01);
}

#[test]
fn a_quiet_resonator_fades_sleeps_and_wakes() {
    let mut rig = Rig::new(&bell(&[[500.0, 20.0, 1.0]]));
    rig.touch(0.0, 0.0, 10.0);
    let sound = rig.hit(1.0).listen(1.0);
    let end = sound.iter().rposition(|&sample| sample != 0.0).unwrap();
    assert!(peak(&sound[end - 256..end - 128]) < 3e-5 && peak(&sound[end - 4..]) < 1e-6);
    assert_eq!(
        rig.scene.activity(),
        with(|idle: &mut Activity| idle.contacts = 1)
    );
    assert!(!rig.scene.is_sounding(rig.pair[0]));
    assert!(rig.hit(1.0).listen(1.0) == sound, "it wakes as new");
}

#[test]
fn a_disabled_body_makes_no_sound_in_either() {
    let mut rig = Rig::new(&Material::named("wood").unwrap());
    rig.scene.set_enabled(rig.pair[1], false);
    rig.touch(1.0, 1.0, 5.0);
    assert_eq!(peak(&rig.hit(1.0).listen(0.2)), 0.0);
    rig.scene.set_enabled(rig.pair[1], true);
    assert!(peak(&rig.listen(0.2)) > 1e-3);
}

#[test]
fn the_budget_drops_the_least_audible_first() {
    let mut rig = Rig::new(&Material::default());
    let bodies = [(); 4].map(|()| rig.add(&bell(&[TONE; 10])));
    // The third is hit hardest, but is far away.
    rig.scene.place(bodies[2], [0.0, 0.0, 100.0]);
    for (body, speed) in bodies.into_iter().zip([0.1, 0.02, 0.4, 0.2]) {
        rig.scene
            .impact([body, rig.pair[1]], Impact::new(speed, 0.0, 0.0));
    }
    rig.listen(0.05);
    for (budget, expected) in [
        (40, [true; 4]),
        (39, [true, true, false, true]),
        (20, [true, false, false, true]),
    ] {
        rig.scene.set_budget(budget);
        let stems = rig.stems(bodies, 0.05);
        assert_eq!(bodies.map(|body| rig.scene.is_sounding(body)), expected);
        assert!(rig.scene.activity().cost <= budget);
        let smooth = |stem: &Vec<f32>| {
            stem.windows(2)
                .all(|pair| (pair[1] - pair[0]).abs() <= 0.08 * peak(stem))
        };
        assert!(stems.iter().all(smooth), "what is dropped fades");
    }
}

#[test]
fn the_budget_drops_contacts_and_brings_them_back() {
    let mut rig =
        Rig::force_of(|surface| surface.profile = cymatic_contact::Profile::Noise { grain: 1e-4 });
    rig.touch(1.0, 1.0, 100.0);
    rig.touch(1.0, 1.0, 1.0);
    let both = rms(&rig.listen(0.3));
    rig.scene.set_budget(50);
    assert_near(rms(&rig.listen(0.3)), both, 0.1);
    assert_eq!(rig.scene.activity().moving_contacts, 1);
    rig.scene.set_budget(100);
    rig.listen(0.02);
    assert_eq!(rig.scene.activity().moving_contacts, 2);
}

#[test]
fn the_mix_is_panned_and_falls_with_distance() {
    let heard = |position| {
        let mut rig = Rig::new(&bell(&[TONE]));
        rig.scene.place(rig.pair[0], position);
        rig.hit(1.0).mix(0.1).map(|side| peak(&side))
    };
    let (ahead, far, right) = (
        heard([0.0, 0.0, -1.0]),
        heard([0.0, 0.0, -4.0]),
        heard([1.0, 0.0, 0.0]),
    );
    assert_eq!(ahead[0], ahead[1]);
    assert_near(far[0], ahead[0] / 4.0, 1e-4);
    assert_eq!(right[0], 0.0);
    assert_near(right[1], ahead[0].hypot(ahead[1]), 1e-4);
}

#[test]
fn stems_and_the_mix_are_limited_without_clipping() {
    let mut rig = Rig::new(&bell(&[[500.0, 0.5, 1.0]]));
    let stem = rig.hit(100.0).listen(0.5);
    assert!((0.9..1.0).contains(&peak(&stem)));
    assert!(tone(span(&stem, 0.1, 0.5), 1500.0) < 1e-3);
    for _ in 0..5 {
        rig.pair[0] = rig.add(&bell(&[TONE]));
        rig.hit(100.0);
    }
    assert!((0.9..1.0).contains(&peak(&rig.mix(0.2)[0])));
}

#[test]
fn a_new_material_takes_over_while_the_old_rings_out() {
    let mut rig = Rig::new(&bell(&[[500.0, 8.0, 1.0]]));
    rig.hit(1.0).listen(0.05);
    rig.scene
        .set_material(rig.pair[0], &bell(&[[800.0, 8.0, 1.0]]))
        .unwrap();
    let sound = rig.hit(1.0).listen(0.2);
    assert_near(
        tone(&sound, 500.0) / tone(&sound, 800.0),
        (-8.0 * 0.05_f32).exp(),
        0.01,
    );
    rig.listen(2.0);
    assert_eq!(
        std::iter::from_fn(|| rig.scene.take_retired()).count(),
        2,
        "its surface and its resonator"
    );
}

#[test]
fn shared_parts_stay_until_their_last_user_has_rung_out() {
    let mut rig = Rig::against(
        &Material::default(),
        rigid(),
        with(|settings: &mut Settings| (settings.bodies, settings.resonators) = (4, 3)),
    );
    let resonator = || Resonator::new(&table(&[[500.0, 20.0, 1.0]]).into(), 48_000).unwrap();
    let (surface, shared) = (
        rig.scene.add_surface(rigid()).unwrap(),
        rig.scene.add_resonator(resonator()).unwrap(),
    );
    let twins = [(); 2].map(|()| {
        rig.scene
            .add_body(Body::new(surface, Some(shared), 1.0))
            .unwrap()
    });
    assert!(matches!(
        rig.scene.add_body(Body::new(surface, None, 1.0)),
        Err(Error::Full("bodies"))
    ));
    rig.scene.release_resonator(shared);
    rig.scene.remove_body(twins[0]);

    rig.pair[0] = twins[1];
    rig.hit(1.0).touch(1.0, 1.0, 1.0);
    rig.scene.remove_body(twins[1]);
    assert!(rms(span(&rig.listen(0.2), 0.1, 0.2)) > 1e-3, "it rings on");
    assert!(matches!(
        rig.scene.add_resonator(resonator()),
        Err(Error::Full("resonators"))
    ));
    assert!(matches!(
        rig.scene
            .begin_contact(rig.pair, Contact::new([1.0; 2], 0.0, 1.0)),
        Err(Error::Gone("body"))
    ));
    rig.listen(1.0);
    assert_eq!(rig.scene.activity(), Activity::default());
    rig.scene.add_resonator(resonator()).unwrap();
    rig.scene.add_body(Body::new(surface, None, 1.0)).unwrap();
}

#[test]
fn a_full_pool_keeps_the_loudest_impacts() {
    let mut rig = Rig::against(
        &bell(&[TONE]),
        rigid(),
        with(|settings: &mut Settings| settings.impacts = 2),
    );
    assert_near(
        peak(&rig.hit(0.1).hit(1.0).hit(2.0).hit(0.2).listen(0.1)),
        0.2 * 3.0,
        0.01,
    );
}

#[test]
fn a_far_body_is_limited_after_its_distance() {
    let heard = |speed| {
        let mut rig = Rig::new(&bell(&[[440.0, 20.0, 1.0]]));
        rig.scene.place(rig.pair[0], [0.0, 0.0, -50.0]);
        peak(&rig.hit(speed).mix(0.1)[0])
    };
    assert_near(heard(100.0) / heard(20.0), 5.0, 0.01);
}
