//! How things move.

use cymatic_foley::{Command, Edit, Gesture, Object, Shape};

use crate::support::*;

#[test]
fn a_hand_lifts_turns_and_throws() {
    let mut block = Object::new("block", Shape::Box { size: [0.1; 3] });
    block.position[1] = 0.05;
    let mut render = perform(&on_table([block])).render();
    let mut play = |gesture, seconds| {
        render.command(Command::Gesture(0, gesture)).unwrap();
        run(&mut render, seconds);
        render.performance().view().poses[1]
    };
    play(grab("block"), 0.0);
    let lifted = play(
        Gesture::Move {
            to: [0.0, 1.0, 0.0],
            over: 0.2,
        },
        0.8,
    );
    let sag = GRAVITY / (std::f32::consts::TAU * 4.0).powi(2);
    assert!(
        (lifted.position[1] - (1.0 - sag)).abs() < 0.002,
        "{lifted:?}"
    );

    let turned = play(
        Gesture::Turn {
            spin: [0.0, 2.0, 0.0],
        },
        0.5,
    );
    assert!(
        (2.0 * turned.orientation[1].asin() - 1.0).abs() < 0.05,
        "{turned:?}"
    );

    let swung = play(
        Gesture::Move {
            to: [1.0, 1.0, 0.0],
            over: 0.5,
        },
        0.4,
    );
    let flown = play(Gesture::Release, 0.2);
    assert!(
        (flown.position[0] - swung.position[0] - 2.0 * 0.2).abs() < 0.02,
        "it keeps the hand's 2 m/s"
    );
}

#[test]
fn nothing_escapes_a_shaken_shell() {
    let mut scene = built_in("rattle");
    let mut die = Object::new("die", Shape::Box { size: [0.03; 3] });
    die.position[1] = 0.26;
    scene.objects.push(die);
    let mut render = perform(&scene).render();
    for _ in 0..30 {
        run(&mut render, 0.1);
        for (outer, inner, room) in [
            ("outer", "middle", 0.049),
            ("middle", "inner", 0.035),
            ("inner", "bead", 0.029),
            ("outer", "die", 0.129),
        ] {
            let (a, b) = (position(&render, outer), position(&render, inner));
            let apart = (0..3)
                .map(|axis| (a[axis] - b[axis]).powi(2))
                .sum::<f32>()
                .sqrt();
            assert!(
                apart < room + 0.005,
                "{inner} is {apart} m from the centre of {outer}"
            );
        }
    }
}

#[test]
fn a_fast_ball_does_not_pass_through_a_thin_floor() {
    let mut bullet = ball("steel", 1.0);
    bullet.velocity[1] = -45.0;
    let mut scene = on_table([bullet]);
    (scene.objects[0].shape, scene.objects[0].position) = (
        Shape::Box {
            size: [1.0, 0.004, 1.0],
        },
        [0.0; 3],
    );
    let mut render = perform(&scene).render();
    run(&mut render, 0.1);
    assert!(position(&render, "ball")[1] > 0.5);
}

#[test]
fn edits_leave_other_objects_in_flight_and_undo_restores_the_scene() {
    let scene = built_in("bowl");
    let mut render = perform(&scene).render();
    run(&mut render, 0.8);
    let flying = position(&render, "glass-marble");
    let mut renamed = scene.objects[1].clone();
    (renamed.name, renamed.sound.material) = ("dish".into(), "glass".into());
    let edits = [
        Edit::Add(0, ball("rubber", 1.0)),
        Edit::Change("bowl".into(), renamed),
        Edit::Remove("steel-marble".into()),
        Edit::Remove("dish".into()),
        Edit::Physics([0.0, -1.6, 0.0], 0.5),
    ];
    edits
        .iter()
        .for_each(|edit| render.command(Command::Edit(edit.clone())).unwrap());
    run(&mut render, 0.0025);
    assert!(
        (0..3).all(|axis| (position(&render, "glass-marble")[axis] - flying[axis]).abs() < 0.01)
    );
    let edited = render.performance().scene().clone();
    assert!(edited.mics.is_empty() && edited.takes[0].events.len() < scene.takes[0].events.len());

    for (command, expected) in [(Command::Undo, &scene), (Command::Redo, &edited)] {
        for _ in &edits {
            render.command(command.clone()).unwrap();
            run(&mut render, 0.01);
        }
        assert_eq!(render.performance().scene(), expected);
    }
    assert_eq!(render.take_notices(), [""; 0]);
}

#[test]
fn random_gestures_and_edits_never_break_the_sound() {
    let mut random = fastrand::Rng::with_seed(8);
    let mut render = perform(&built_in("teapot")).render();
    for step in 0..300 {
        let scene = render.performance().scene();
        let mut object = random.choice(&scene.objects).cloned().unwrap_or_default();
        let name = object.name.clone();
        let size = *random
            .choice(&[0.002, 0.1, 0.3, 3.0, 40.0, f32::NAN])
            .unwrap();
        let vector = [(); 3].map(|()| (2.0 * random.f32() - 1.0) * size);
        let shapes = [
            Shape::Sphere { radius: size },
            Shape::Box {
                size: vector.map(f32::abs),
            },
            Shape::Bowl {
                radius: size,
                wall: 0.001,
            },
        ];
        let command = match random.u8(..9) {
            0 => Command::Gesture(
                random.u8(..),
                Gesture::Grab {
                    object: name,
                    at: vector,
                },
            ),
            1 => Command::Gesture(
                random.u8(..),
                Gesture::Move {
                    to: vector,
                    over: 0.0,
                },
            ),
            2 => Command::Gesture(random.u8(..), Gesture::Turn { spin: vector }),
            3 => Command::Gesture(
                0,
                Gesture::Throw {
                    object: name,
                    velocity: vector,
                    spin: vector,
                },
            ),
            4 => {
                let mut new = Object::new(&step.to_string(), random.choice(shapes).unwrap());
                new.position = vector.map(|metres| 3.0 * metres);
                Command::Edit(Edit::Add(random.usize(..9), new))
            }
            5 => Command::Edit(Edit::Remove(name)),
            6 => {
                (object.mass, object.bounce, object.wobble, object.fixed) =
                    (size * size, 1.0, 30.0, random.bool());
                Command::Edit(Edit::Change(name, object))
            }
            7 => Command::Edit(Edit::Physics(vector, 2.0 * random.f32())),
            _ => Command::Undo,
        };
        render.command(command).unwrap();
        assert!(peak(&run(&mut render, 0.01)) < 100.0);
    }
}
