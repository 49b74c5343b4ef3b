//! The rhythm of what bounces, and the walls that it must not pass.

use cymatic_foley::{Mesh, Object, Part, RATE, Scene, Shape};

use crate::support::*;

pub(crate) fn bouncing(bounce: f32, height: f32) -> Scene {
    // It is heavy and soft enough for the length of a hit to matter to its upper modes.
    let mut scene = on_table([ball("plastic", height)]);
    scene.objects[1].mass = 0.2;
    scene
        .objects
        .iter_mut()
        .for_each(|object| (object.bounce, object.sound.damping) = (bounce, 4.0));
    scene.objects[0].sound.gain = -120.0;
    scene
}

/// When a ball hits, by free fall alone.
fn predicted_hits(bounce: f32, height: f32) -> impl Iterator<Item = f32> {
    let fall = (2.0 * height / GRAVITY).sqrt();
    (0..).scan(fall, move |time, hit| {
        Some(std::mem::replace(
            time,
            *time + 2.0 * fall * bounce.powi(hit + 1),
        ))
    })
}

/// The first moment near a time that is a twentieth as loud as the loudest there.
fn onset(samples: &[f32], near: f32) -> f32 {
    let around = part(samples, near - 0.015, 0.03);
    let threshold = peak(around) / 20.0;
    near - 0.015
        + around
            .iter()
            .position(|sample| sample.abs() > threshold)
            .unwrap() as f32
            / RATE as f32
}

#[test]
fn a_dropped_ball_hits_on_time_and_gets_quieter_and_duller() {
    for (bounce, height, count) in [(0.6, 1.0, 5), (0.75, 0.5, 7), (0.85, 0.23, 10)] {
        let times: Vec<_> = predicted_hits(bounce, height).take(count).collect();
        let samples = sound_of(&bouncing(bounce, height), times[count - 1] + 0.1);
        let errors: Vec<_> = times
            .iter()
            .map(|&time| (onset(&samples, time) - time) * 1e3)
            .collect();
        println!("bounce {bounce}: late by {errors:.2?} ms");
        assert!(
            errors.iter().all(|error| error.abs() < 2.0),
            "late by {errors:?} ms"
        );

        let hits: Vec<_> = times
            .iter()
            .map(|&time| part(&samples, time - 0.02, 0.04))
            .collect();
        let (levels, brightnesses): (Vec<_>, Vec<_>) =
            hits.iter().map(|hit| (level(hit), brightness(hit))).unzip();
        println!("{levels:.1?} dB, {brightnesses:.0?} Hz");
        assert!(
            levels.windows(3).all(|three| three[2] < three[0]),
            "{levels:?}"
        );
        assert!(
            brightnesses[count - 1] < 0.95 * brightnesses[0],
            "{brightnesses:?}"
        );
    }
}

#[test]
fn slow_motion_stretches_the_rhythm() {
    let mut scene = bouncing(0.7, 0.2);
    scene.time_scale = 0.5;
    let samples = sound_of(&scene, 1.5);
    for time in predicted_hits(0.7, 0.2).take(3) {
        assert!((onset(&samples, 2.0 * time) - 2.0 * time).abs() < 0.002);
    }
}

#[test]
fn every_shape_bounces_on_time_on_a_floor_and_on_a_loose_slab() {
    let brick = Shape::Box {
        size: [0.07, 0.04, 0.05],
    };
    let feet = [-0.03, 0.03].map(|x| Part::new(Shape::Sphere { radius: 0.02 }, [x, 0.0, 0.0]));
    // Each reaches 2 cm below its position.
    let shapes = [
        (Shape::Sphere { radius: 0.02 }, 0.0),
        (
            Shape::Shell {
                radius: 0.02,
                wall: 0.001,
            },
            0.0,
        ),
        (
            Shape::Bowl {
                radius: 0.02,
                wall: 0.001,
            },
            0.0,
        ),
        (
            Shape::Cylinder {
                radius: 0.03,
                height: 0.04,
            },
            0.0,
        ),
        (
            Shape::Cylinder {
                radius: 0.02,
                height: 0.1,
            },
            90.0,
        ),
        (
            Shape::Capsule {
                radius: 0.02,
                height: 0.1,
            },
            90.0,
        ),
        (Shape::Mesh(brick.mesh()), 0.0),
        (Shape::Compound(feet.into()), 0.0),
        (brick, 0.0),
    ];
    let tenth = predicted_hits(0.8, 0.5).nth(9).unwrap();
    for name in ["bouncing-shell", "bounce-on-loose-slab"] {
        for (shape, tip) in shapes.clone() {
            let mut scene = mono(case(name));
            let dropped = object(&mut scene, "m");
            (dropped.shape, dropped.rotation[0]) = (shape.clone(), tip);
            let late = onset(&sound_of(&scene, tenth + 0.02), tenth) - tenth;
            assert!(
                late.abs() < 0.005,
                "{name}: a {} is {late} s late",
                shape.name()
            );
        }
    }
}

#[test]
fn a_coin_stays_in_its_bowl() {
    assert!(peak(&sound_of(&case("coin-in-bowl"), 1.5)) < 1e-6);
}

#[test]
fn small_thin_things_pass_through_no_wall() {
    let bowl = Shape::Bowl {
        radius: 0.15,
        wall: 0.002,
    };
    let holders = [
        Shape::Shell {
            radius: 0.15,
            wall: 0.002,
        },
        Shape::Mesh(Mesh {
            convex: false,
            ..bowl.mesh()
        }),
        Shape::Compound(vec![Part::new(
            Shape::Box {
                size: [4.0, 0.001, 4.0],
            },
            [0.0, -0.14, 0.0],
        )]),
        bowl,
    ];
    let coins = [
        Shape::Cylinder {
            radius: 0.006,
            height: 0.001,
        },
        Shape::Box {
            size: [0.02, 0.001, 0.03],
        },
    ];
    for (holder, coin) in holders
        .iter()
        .flat_map(|it| coins.iter().map(move |coin| (it, coin)))
    {
        let mut scene = case("coin-in-bowl");
        object(&mut scene, "bowl").shape = holder.clone();
        let mut thrown = Object::new("o", coin.clone());
        (thrown.position, thrown.rotation) = ([0.01, 0.45, 0.0], [120.0, 10.0, 40.0]);
        (thrown.velocity[1], thrown.spin[0]) = (-3.0, 60.0);
        *object(&mut scene, "o") = thrown;
        scene.objects.remove(0);
        let mut render = perform(&scene).render();
        run(&mut render, 0.5);
        assert!(
            position(&render, "o")[1] > 0.3,
            "a {} in a {}",
            coin.name(),
            holder.name()
        );
    }
}
