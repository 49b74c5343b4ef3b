//! What scenes sound like.

use cymatic_foley::{Bend, Edit, Gesture, MATERIALS, Object, SCENES, Shape, Source};

use crate::support::*;

/// A ball that crosses the table at 1 m/s.
fn travelling(shape: Shape, rolls: bool) -> Vec<f32> {
    let mut ball = ball("wood", 0.0);
    (ball.shape, ball.rotation[0], ball.rolling) = (shape, 90.0, 0.0);
    (ball.velocity[0], ball.spin[2]) = (1.0, if rolls { -50.0 } else { 0.0 });
    let mut scene = on_table([ball]);
    scene
        .objects
        .iter_mut()
        .for_each(|object| object.friction = if rolls { 0.5 } else { 0.0 });
    part(&sound_of(&scene, 1.2), 0.2, 1.0).to_vec()
}

#[test]
fn rolling_is_duller_than_sliding_and_does_not_machine_gun() {
    for shape in [
        Shape::Sphere { radius: 0.02 },
        Shape::Cylinder {
            radius: 0.02,
            height: 0.1,
        },
        Shape::Capsule {
            radius: 0.02,
            height: 0.1,
        },
    ] {
        let [rolling, sliding] = [true, false].map(|rolls| travelling(shape.clone(), rolls));
        let (dull, bright) = (brightness(&rolling), brightness(&sliding));
        // Repeated hits would stand far above the sound between them.
        let crest = 20.0 * f64::from(peak(&rolling)).log10() - level(&rolling);
        println!(
            "{}: rolling {dull:.0} Hz, {:.0} dB, crest {crest:.1} dB; sliding {bright:.0} Hz, {:.0} dB",
            shape.name(),
            level(&rolling),
            level(&sliding)
        );
        assert!(
            level(&rolling) > -80.0 && dull < 0.75 * bright,
            "{dull} Hz against {bright} Hz"
        );
        assert!(crest < 15.0, "a crest of {crest} dB");
    }
}

#[test]
fn a_resting_stack_is_silent_and_asleep() {
    let mut scene = built_in("topple");
    scene.takes.clear();
    let mut render = perform(&scene).render();
    let settling = run(&mut render, 2.0);
    assert!(
        peak(&settling) < 1e-3,
        "it settles with a peak of {}",
        peak(&settling)
    );
    assert_eq!(peak(&run(&mut render, 0.2)), 0.0);
    assert!(
        render
            .performance()
            .view()
            .poses
            .iter()
            .all(|pose| pose.asleep)
    );
    assert!(
        !cymatic_audio::Renderer::is_ringing(&render),
        "no resonator is awake"
    );
    assert!((position(&render, "tall-7")[1] - 0.455).abs() < 0.003);
}

/// A cup, `height` over the table and held there unless that is 0, is flicked by a pellet at 0.05 s.
fn struck(material: &str, height: f32, change: impl FnOnce(&mut Object)) -> Vec<f32> {
    let mut cup = Object::new(
        "cup",
        Shape::Cylinder {
            radius: 0.04,
            height: 0.1,
        },
    );
    (cup.position[1], cup.mass, cup.sound.material) = (0.05 + height, 0.25, material.into());
    change(&mut cup);
    let mut pellet = ball("wood", height + 0.03);
    (
        pellet.position[0],
        pellet.velocity,
        pellet.mass,
        pellet.bounce,
    ) = (-0.26, [4.0, 0.2, 0.0], 0.002, 1.0);
    let mut scene = on_table([cup, pellet]);
    [0, 2]
        .into_iter()
        .for_each(|other| scene.objects[other].sound.gain = -120.0);
    scene
        .takes
        .extend((height > 0.0).then(|| take([(0.0, grab("cup"))])));
    sound_of(&scene, 0.5)
}

#[test]
fn a_cup_rings_shorter_on_a_table_than_in_the_air() {
    let [standing, hanging] = [0.0, 1.0].map(|height| {
        let samples = struck("glass", height, |_| {});
        (level(part(&samples, 0.1, 0.05)) - level(part(&samples, 0.35, 0.05))) / 0.25
    });
    println!("it decays by {standing:.0} dB/s on the table and {hanging:.0} dB/s in the air");
    assert!(
        hanging > 0.0 && standing > 1.5 * hanging,
        "{standing} and {hanging} dB/s"
    );
}

#[test]
fn height_bends_pitch_and_damping() {
    let bent = |pitch, damping| {
        struck("steel", 0.965, |cup| {
            cup.sound.bends = vec![Bend::new(Source::Height, pitch, damping)]
        })
    };
    let (plain, higher, deader) = (bent(0.0, 0.0), bent(7.0, 0.0), bent(0.0, 2.0));
    let semitones = 12.0 * (pitch(part(&higher, 0.3, 0.2)) / pitch(part(&plain, 0.3, 0.2))).log2();
    assert!(
        (semitones - 7.0).abs() < 0.1,
        "{semitones} semitones at a height of 1 m"
    );
    assert!(level(part(&deader, 0.4, 0.1)) < level(part(&plain, 0.4, 0.1)) - 15.0);
}

#[test]
fn acceleration_bends_pitch() {
    let mut scene = on_table([ball("bronze", 0.05)]);
    (scene.objects[0].sound.gain, scene.objects[1].sound.pitch) = (-120.0, -24.0);
    scene.takes = vec![take([(
        0.105,
        Gesture::Throw {
            object: "ball".into(),
            velocity: [0.0, 4.0, 0.0],
            spin: [0.0; 3],
        },
    )])];
    let plain = pitch(part(&sound_of(&scene, 0.8), 0.6, 0.2));
    scene.objects[1].sound.bends = vec![Bend::new(Source::Acceleration, 2.0, 0.0)];
    let semitones = 12.0 * (pitch(part(&sound_of(&scene, 0.8), 0.6, 0.2)) / plain).log2();
    assert!(
        (semitones - 2.0).abs() < 0.1,
        "{semitones} semitones in free fall"
    );
}

#[test]
fn the_teapots_pitch_follows_its_shape() {
    let mut scene = built_in("teapot");
    scene.listeners[0].channels = vec![1];
    let mut render = perform(&scene).render().stem("teapot");
    run(&mut render, 3.12);
    let (volumes, pitches): (Vec<_>, Vec<_>) = (0..10)
        .map(|_| {
            let mut samples = run(&mut render, 0.02);
            let axes = render.performance().view().poses[1].transform;
            let volume: f32 = axes[..3]
                .iter()
                .map(|[x, y, z]| x.hypot(*y).hypot(*z))
                .product();
            samples.extend(run(&mut render, 0.02));
            (volume, pitch(&samples))
        })
        .unzip();
    let order = |values: &[f32]| {
        (0..10)
            .min_by(|&a, &b| values[a].total_cmp(&values[b]))
            .unwrap()
    };
    let (flattest, fullest) = (
        order(&volumes),
        order(&volumes.iter().map(|volume| -volume).collect::<Vec<_>>()),
    );
    assert!(volumes[fullest] > 1.1 * volumes[flattest], "{volumes:?}");
    assert!(
        pitches[flattest] > 1.15 * pitches[fullest],
        "{volumes:?} {pitches:?}"
    );
}

#[test]
fn the_rattles_largest_sphere_is_lowest() {
    let mut scene = built_in("rattle");
    scene.listeners[0].channels = vec![1];
    let pitches = ["outer", "middle", "inner", "bead"].map(|name| {
        pitch(part(
            &run(&mut perform(&scene).render().stem(name), 1.0),
            0.6,
            0.4,
        ))
    });
    assert!(
        pitches.windows(2).all(|pair| pair[1] > 1.2 * pair[0]),
        "{pitches:?}"
    );
}

#[test]
fn a_marble_in_the_bowl_goes_round_the_eight_channels() {
    let mut scene = built_in("bowl");
    for name in ["steel-marble", "stone-marble"] {
        scene = scene.edited(&[Edit::Remove(name.into())]).unwrap().0;
    }
    scene.takes[0].events.retain(|event| event.time < 1.0);
    let mut render = perform(&scene).render();
    run(&mut render, 1.0);
    let mut sums = [[0.0; 4]; 4];
    for _ in 0..100 {
        let [x, _, z] = position(&render, "glass-marble");
        let samples = run(&mut render, 0.02);
        let power = |channel: usize| {
            samples[channel..]
                .iter()
                .step_by(8)
                .map(|sample| sample * sample)
                .sum::<f32>()
        };
        assert!((0..8).all(|channel| power(channel) > 0.0));
        let quarter = (x.atan2(-z) / std::f32::consts::FRAC_PI_2)
            .round()
            .rem_euclid(4.0) as usize;
        (0..4).for_each(|mic| sums[quarter][mic] += power(2 * mic));
    }
    assert!(
        (0..4).all(|quarter| sums[quarter][quarter] > 2.0 * sums[quarter][(quarter + 2) % 4]),
        "{sums:?}"
    );
}

#[test]
fn a_lattice_instrument_or_a_modal_table_rings_in_place_of_the_material() {
    let folder = tempfile::tempdir().unwrap();
    let (table, string) = (
        folder.path().join("a.md"),
        folder.path().join("string.toml"),
    );
    std::fs::write(&table, "1 1 1\n523 3 1\n").unwrap();
    let text = "[[body]]\nname = \"s\"\nsize = [40]\npitch = 330.0\ndecay = 2.0\n[[mic]]\nname = \"m\"\non = \"s\"\ncell = [9]\n";
    std::fs::write(&string, text).unwrap();
    for (path, hz) in [(table, 523.0), (string, 330.0)] {
        let samples = struck("wood", 1.0, |cup| {
            cup.sound.instrument = Some(path.display().to_string())
        });
        let heard = pitch(part(&samples, 0.2, 0.3));
        assert!((heard / hz - 1.0).abs() < 0.01, "{heard} Hz for {hz} Hz");
    }
}

#[test]
fn every_material_and_every_demo_is_heard() {
    for material in MATERIALS {
        let mut scene = on_table([ball("wood", 0.05)]);
        scene.objects[0].sound.material = (*material).into();
        assert!(peak(&sound_of(&scene, 0.15)) > 1e-4, "{material}");
    }
    for name in SCENES {
        assert!(peak(&sound_of(&built_in(name), 1.3)) > 0.01, "{name}");
    }
}
