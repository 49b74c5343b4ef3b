//! Whatever is still is silent.

use cymatic_foley::{Gesture, Object, Shape};

use crate::support::*;

#[test]
fn what_a_hand_holds_still_is_silent() {
    let mut render = perform(&case("held-on-gravel")).render();
    assert!(peak(&run(&mut render, 4.0)) > 0.05, "it is dragged");
    assert_eq!(peak(&run(&mut render, 0.5)), 0.0);

    let mut render = perform(&case("held-by-corner")).render();
    run(&mut render, 1.0);
    let before = position(&render, "a");
    assert_eq!(peak(&run(&mut render, 1.0)), 0.0);
    assert!(
        (position(&render, "a")[0] - before[0]).abs() < 1e-4,
        "it does not creep"
    );
}

#[test]
fn a_hand_that_presses_and_twists_in_vain_is_silent() {
    let mut block = Object::new("block", Shape::Box { size: [0.2; 3] });
    (block.position[1], block.friction) = (0.1, 2.0);
    let mut scene = on_table([block]);
    let press = Gesture::Move {
        to: [0.02, -1.0, 0.0],
        over: 0.2,
    };
    let twist = Gesture::Turn {
        spin: [0.0, 1.0, 0.0],
    };
    scene.takes = vec![take([(0.0, grab("block")), (0.0, press), (0.3, twist)])];
    assert_eq!(peak(&sound_of(&scene, 1.0)[frames(0.6)..]), 0.0);
}

#[test]
fn stacks_stand_and_are_silent_from_the_first_sample() {
    let stack = |shape: Shape, masses: &[f32]| {
        let height = 2.0 * shape.bounds()[1][1];
        on_table(masses.iter().enumerate().map(|(index, &mass)| {
            let mut object = Object::new(&index.to_string(), shape.clone());
            (object.mass, object.position[1]) = (mass, height * (index as f32 + 0.5));
            object
        }))
    };
    let others = [
        stack(
            Shape::Cylinder {
                radius: 0.011,
                height: 0.0017,
            },
            &[0.005; 15],
        ),
        stack(
            Shape::Cylinder {
                radius: 0.339,
                height: 0.02,
            },
            &[6.0; 4],
        ),
        stack(
            Shape::Cylinder {
                radius: 0.1,
                height: 0.01,
            },
            &[0.4; 8],
        ),
        stack(
            Shape::Box {
                size: [0.09, 0.001, 0.06],
            },
            &[0.002; 12],
        ),
        stack(
            Shape::Box {
                size: [0.1, 0.05, 0.1],
            },
            &[0.01, 0.1, 3.0, 100.0],
        ),
    ];
    let cases = ["coin-stack", "bottle-on-coaster", "heavy-on-light"].map(case);
    for (index, scene) in cases.into_iter().chain(others).enumerate() {
        let (mut render, top) = (perform(&scene).render(), scene.objects.last().unwrap());
        assert_eq!(peak(&run(&mut render, 0.8)), 0.0, "stack {index}");
        let now = position(&render, &top.name);
        assert!(
            (0..3).all(|axis| (now[axis] - top.position[axis]).abs() < 0.003),
            "{index}: {now:?}"
        );
    }
}

#[test]
fn a_heavy_thing_that_is_put_on_a_light_one_comes_to_rest_there() {
    let mut scene = case("heavy-on-light");
    let heavy = object(&mut scene, "b");
    (heavy.position[1], heavy.sound.damping) = (0.14, 10.0);
    let mut render = perform(&scene).render();
    assert!(peak(&run(&mut render, 1.5)) > 0.01);
    assert!(peak(&run(&mut render, 0.2)) < 1e-4);
    assert!((position(&render, "b")[1] - 0.12).abs() < 0.001);
}
