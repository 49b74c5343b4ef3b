//! Smooth meshes, compounds, and modes that come from a shape.

use cymatic_foley::{Mesh, Object, Part, Scene, Shape};

use crate::support::*;

#[test]
fn a_smooth_mesh_rolls_as_the_sphere_that_it_stands_for() {
    let [mesh, sphere] =
        ["rolling-mesh", "rolling-sphere"].map(|name| level(&sound_of(&case(name), 2.0)));
    assert!((mesh - sphere).abs() < 2.0, "{mesh} and {sphere} dB");
}

#[test]
fn a_marble_does_not_clatter_round_a_smooth_mesh_bowl() {
    let rolled = |smooth, shape| {
        let mut bowl = Object::new("bowl", shape);
        (bowl.position[1], bowl.fixed, bowl.smooth) = (0.3, true, smooth);
        let mut marble = ball("wood", 0.0);
        (marble.position, marble.velocity[2]) = ([0.13, 0.3 - 0.2356, 0.0], 0.8);
        level(part(&sound_of(&on_table([bowl, marble]), 1.2), 0.4, 0.8))
    };
    let bowl = Shape::Bowl {
        radius: 0.3,
        wall: 0.01,
    };
    let [faceted, smooth] = [false, true].map(|smooth| rolled(smooth, Shape::Mesh(bowl.mesh())));
    let exact = rolled(false, bowl);
    assert!(
        (smooth - exact).abs() < 3.0 && faceted > smooth + 3.0,
        "{faceted}, {smooth}, {exact} dB"
    );
}

#[test]
fn a_compound_moves_as_one_and_holds_what_falls_between_its_parts() {
    let side = |x: f32| {
        Part::new(
            Shape::Box {
                size: [0.01, 0.1, 0.2],
            },
            [x, 0.055, 0.0],
        )
    };
    let base = Part::new(
        Shape::Box {
            size: [0.21, 0.01, 0.2],
        },
        [0.0; 3],
    );
    let mut tray = Object::new("tray", Shape::Compound(vec![base, side(-0.1), side(0.1)]));
    tray.position[1] = 0.02;
    assert!((tray.mass - 800.0 * 8.2e-4).abs() < 1e-4 && (tray.shape.size() - 0.21).abs() < 1e-6);
    let mut render = perform(&on_table([tray, ball("wood", 0.15)])).render();
    run(&mut render, 1.0);
    assert!((position(&render, "tray")[1] - 0.005).abs() < 5e-4);
    assert!((position(&render, "ball")[1] - 0.03).abs() < 5e-4);
}

#[test]
fn a_ball_in_a_groove_rubs_on_both_walls() {
    // It rolls about its two points of contact. Taken as one, between them, they would seem to slip.
    let vertices = [-2.0, 2.0]
        .map(|x| [[x, 0.2, -0.1], [x, 0.1, 0.0], [x, 0.2, 0.1]])
        .concat();
    let triangles = vec![[0, 1, 4], [0, 4, 3], [1, 2, 5], [1, 5, 4]];
    let wall = |z: f32| {
        let mut part = Part::new(
            Shape::Box {
                size: [4.0, 0.002, 0.14],
            },
            [0.0, 0.1486, z],
        );
        part.rotation[0] = -45.0 * z.signum();
        part
    };
    let grooves = [
        Shape::Mesh(Mesh {
            vertices,
            triangles,
            convex: false,
        }),
        Shape::Compound(vec![wall(-0.05), wall(0.05)]),
    ];
    let [mesh, compound] = grooves.map(|shape| {
        let (mut groove, mut ball) = (Object::new("groove", shape), ball("wood", 0.1083));
        (groove.fixed, ball.velocity[0], ball.spin[2]) = (true, 1.0, -70.7);
        part(&sound_of(&on_table([groove, ball]), 1.1), 0.2, 0.9).to_vec()
    });
    assert!((level(&mesh) - level(&compound)).abs() < 2.0 && level(&mesh) > -80.0);
    assert!((brightness(&mesh) / brightness(&compound) - 1.0).abs() < 0.25);
}

/// The ring of a steel shape, on which a bead falls at `x` and `z`.
fn struck(shape: &Shape, [x, z]: [f32; 2]) -> Vec<f32> {
    let mut steel = Object::new("steel", shape.clone());
    (steel.fixed, steel.sound.by_shape, steel.sound.material) = (true, true, "steel".into());
    let mut bead = ball("steel", shape.bounds()[1][1] + 0.012);
    (bead.position[0], bead.position[2], bead.mass, bead.bounce) = (x, z, 1e-3, 0.0);
    bead.bounce_blend = cymatic_foley::Blend::Minimum;
    let mut scene = Scene::default();
    scene.objects = vec![steel, bead];
    stem_of(&mono(scene), "steel", 0.3)
}

/// The power within 3% of a frequency.
fn power(sound: &[f32], hz: f32) -> f32 {
    spectrum(sound)
        .iter()
        .filter(|bin| (bin.0 / hz - 1.0).abs() < 0.03)
        .map(|bin| bin.1)
        .sum()
}

#[test]
fn a_bar_rings_as_beam_theory_says_and_not_at_its_nodes() {
    let bar = Shape::Box {
        size: [0.5, 0.02, 0.03],
    };
    let hz = 22.37 / std::f32::consts::TAU * 5050.0 * 0.02 / 12f32.sqrt() / 0.25;
    let (end, middle, node) = (
        struck(&bar, [0.24, 0.0]),
        struck(&bar, [0.0; 2]),
        struck(&bar, [0.138, 0.0]),
    );
    assert!(
        (pitch(&end) / hz - 1.0).abs() < 0.01,
        "{} Hz for {hz}",
        pitch(&end)
    );
    for ratio in [2.757, 5.404] {
        assert!(power(&end, ratio * hz) > 100.0 * power(&end, 1.2 * ratio * hz));
    }
    assert!(power(&middle, 2.757 * hz) < 0.01 * power(&end, 2.757 * hz));
    assert!(power(&node, hz) < 0.01 * power(&middle, hz));
}

#[test]
fn shapes_of_one_size_and_places_on_one_shape_ring_differently() {
    let sheet = Shape::Box {
        size: [0.2, 0.002, 0.15],
    };
    let rod = Shape::Box {
        size: [0.2, 0.01, 0.01],
    };
    let shapes = [
        sheet.clone(),
        rod,
        Shape::Box { size: [0.2; 3] },
        Shape::Sphere { radius: 0.1 },
    ];
    let mut sounds = Vec::from(shapes.map(|shape| struck(&shape, [0.0; 2])));
    assert!(pitch(&sounds[0]) < pitch(&sounds[1]) && 2.0 * pitch(&sounds[1]) < pitch(&sounds[2]));
    sounds.extend([[0.08, 0.06], [0.03, 0.0]].map(|place| struck(&sheet, place)));
    for (index, sound) in sounds.iter().enumerate() {
        assert!(peak(sound) > 1e-4);
        assert!(
            sounds[..index]
                .iter()
                .all(|other| correlation(sound, other).abs() < 0.8),
            "{index}"
        );
    }
}
