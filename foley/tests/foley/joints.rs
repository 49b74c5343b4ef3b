//! Hinges and sliders.

use cymatic_foley::{Command, Edit, Gesture, Joint, JointKind, Object, Scene, Shape};

use crate::support::*;

/// A plank 1 m long and 1 m up, jointed to the table.
fn jointed(kind: JointKind, change: impl FnOnce(&mut Object, &mut Joint)) -> Scene {
    let mut plank = Object::new(
        "plank",
        Shape::Box {
            size: [1.0, 0.02, 0.02],
        },
    );
    let mut joint = Joint::new(kind, "table");
    (plank.position[1], plank.mass) = (1.0, 2.0);
    change(&mut plank, &mut joint);
    plank.joint = Some(joint);
    on_table([plank])
}

#[test]
fn a_slider_slows_by_its_friction_and_creaks_at_its_speed() {
    let scene = jointed(JointKind::Slider, |plank, joint| {
        (joint.axis, joint.friction, joint.creak, plank.velocity[0]) =
            ([1.0, 0.0, 0.0], 1.0, 1.0, 1.0);
        plank.sound.damping = 100.0;
    });
    let mut render = perform(&scene).render();
    let sound = run(&mut render, 2.5);
    let [x, y, _] = position(&render, "plank");
    assert!(
        (x - 1.0).abs() < 0.02 && (y - 1.0).abs() < 0.001,
        "it stops at {x}, {y}"
    );
    for (time, hz) in [(0.4, 800.0), (1.2, 400.0)] {
        let strongest = spectrum(part(&sound, time - 0.05, 0.1))
            .into_iter()
            .max_by(|a, b| a.1.total_cmp(&b.1));
        assert!(
            (strongest.unwrap().0 / hz - 1.0).abs() < 0.06,
            "{strongest:?} for {hz} Hz"
        );
    }
    assert_eq!(peak(part(&sound, 2.3, 0.2)), 0.0);
}

#[test]
fn it_takes_more_to_start_a_joint_than_to_keep_it_going() {
    let fallen = |friction: f32, speed: f32| {
        let scene = jointed(JointKind::Slider, |plank, joint| {
            (joint.friction, plank.velocity[1]) = (friction * 2.0 * GRAVITY, -speed);
        });
        let mut render = perform(&scene).render();
        let sound = run(&mut render, 0.4);
        (1.0 - position(&render, "plank")[1], peak(&sound))
    };
    let (stuck, slipping) = (fallen(0.8, 0.0), fallen(0.8, 0.1));
    assert!(stuck.0 < 1e-4 && stuck.1 == 0.0, "{stuck:?}");
    assert!(
        (slipping.0 - (0.04 + 0.1 * GRAVITY * 0.16)).abs() < 0.01,
        "{slipping:?}"
    );
}

fn flap() -> Scene {
    jointed(JointKind::Hinge, |_, joint| {
        (joint.at[0], joint.axis, joint.creak) = (-0.5, [0.0, 0.0, 1.0], 0.0);
        joint.limits = Some([-30.0, 10.0]);
    })
}

#[test]
fn a_hinge_swings_to_its_stop_with_one_knock() {
    let mut render = perform(&flap()).render();
    let sound = run(&mut render, 3.0);
    // A rod that falls about its end: θ'' = 3 g cos θ / 2 L, which reaches 30° in 0.268 s.
    let knock = sound.iter().position(|sample| sample.abs() > 1e-4).unwrap() as f32 / 48e3;
    assert!(
        (knock - 0.27).abs() < 0.008 && peak(&sound) > 0.02,
        "it knocks at {knock} s"
    );
    assert!((position(&render, "plank")[1] - 0.75).abs() < 0.003);
    assert!(peak(part(&sound, 2.8, 0.2)) < 1e-4);

    let start = render.performance().view().as_start();
    let [low, high] = start.objects[1].joint.as_ref().unwrap().limits.unwrap();
    assert!(
        low.abs() < 0.5 && (high - 40.0).abs() < 0.5,
        "the stops stay where they were"
    );
}

#[test]
fn a_joint_follows_edits_to_what_it_is_held_by() {
    let (scene, mut render) = (flap(), perform(&flap()).render());
    let mut bench = scene.objects[0].clone();
    bench.name = "bench".into();
    let mut play = |command| {
        render.command(command).unwrap();
        run(&mut render, 0.4);
        (
            render.performance().scene().clone(),
            position(&render, "plank")[1],
        )
    };
    play(Command::Edit(Edit::Add(0, ball("wood", 0.0))));
    let (renamed, height) = play(Command::Edit(Edit::Change("table".into(), bench)));
    assert!(renamed.objects[2].joint.as_ref().unwrap().to == "bench" && height > 0.7);
    assert!(play(Command::Gesture(0, Gesture::toss("plank", [0.0; 3]))).1 > 0.7);
    let (freed, height) = play(Command::Edit(Edit::Remove("bench".into())));
    assert!(freed.objects[1].joint.is_none() && height < 0.5);
    assert_eq!(play(Command::Undo).0, renamed);

    let mut reordered = renamed.clone();
    reordered.objects.rotate_right(1);
    reordered.objects.swap(1, 2);
    assert_eq!(play(Command::Become(reordered.clone().into())).0, reordered);
}

#[test]
fn the_door_creaks_open_slams_shut_and_is_then_silent() {
    let mut render = perform(&built_in("door")).render();
    assert_eq!(peak(&run(&mut render, 0.5)), 0.0);
    let opening = run(&mut render, 3.2);
    assert!(position(&render, "door")[2] > 0.3 && level(&opening) > -50.0);
    assert!(peak(&run(&mut render, 1.3)) > 2.0 * peak(&opening));
    assert!(position(&render, "door")[2].abs() < 0.01);
    run(&mut render, 3.0);
    assert_eq!(peak(&run(&mut render, 0.1)), 0.0);
}

#[test]
fn a_joint_creaks_only_as_much_as_it_has_friction() {
    for kind in [JointKind::Hinge, JointKind::Slider] {
        let [free, oiled, stiff] = [0.0, 0.002, 0.4].map(|friction| {
            let scene = jointed(kind, |plank, joint| {
                joint.friction = friction;
                match kind {
                    JointKind::Hinge => plank.spin[1] = 3.0,
                    _ => (joint.axis, plank.velocity[0]) = ([1.0, 0.0, 0.0], 0.3),
                }
            });
            sound_of(&scene, 0.2)
        });
        assert_eq!(peak(&free), 0.0);
        assert!(peak(&oiled) > 0.0 && level(&oiled) < level(&stiff) - 12.0);
    }
}
