use cymatic_contact::{Facet, Material, Motion, Speeds, Touch, Tracker};
use glam::Vec3;

use crate::measure::*;
use crate::rig::*;

const UP: [f32; 3] = [0.0, 1.0, 0.0];
const FRAME: f32 = 1.0 / 240.0;

/// A body of radius 0.1 m that touches the origin from above, on a fixed one of this curvature.
fn on_ground(velocity: [f32; 3], spin: f32, curvatures: [f32; 2]) -> Speeds {
    let ground = Motion {
        curvature: curvatures[0],
        ..Motion::default()
    };
    let body = Motion {
        centre: [0.0, 0.1, 0.0],
        velocity,
        spin: [0.0, 0.0, -spin],
        curvature: curvatures[1],
    };
    Speeds::between([ground, body], [0.0; 3], UP)
}

#[test]
fn contact_speeds_match_the_geometry() {
    let along = [2.0, 0.0, 0.0];
    for (case, speeds, [slip, ground, body]) in [
        (
            "rolling",
            on_ground(along, 20.0, [0.0, 10.0]),
            [0.0, 2.0, 2.0],
        ),
        (
            "a ball sliding",
            on_ground(along, 0.0, [0.0, 10.0]),
            [2.0, 2.0, 0.0],
        ),
        (
            "spinning on the spot",
            on_ground([0.0; 3], 20.0, [0.0, 10.0]),
            [2.0, 0.0, 2.0],
        ),
        (
            "a corner",
            on_ground(along, 0.0, [0.0, f32::INFINITY]),
            [2.0, 2.0, 0.0],
        ),
        (
            "two faces",
            on_ground(along, 0.0, [0.0, 0.0]),
            [2.0, 2.0, 2.0],
        ),
        (
            "in a bowl of radius 0.5",
            on_ground(along, 20.0, [-2.0, 10.0]),
            [0.0, 2.5, 2.5],
        ),
    ] {
        let found = [
            speeds.slip,
            Vec3::from(speeds.over[0]).length(),
            Vec3::from(speeds.over[1]).length(),
        ];
        assert!(
            Vec3::from(found).abs_diff_eq([slip, ground, body].into(), 1e-3),
            "{case}: {found:?}"
        );
    }
    assert_eq!(on_ground([1.0, -3.0, 0.0], 0.0, [0.0, 10.0]).normal, 3.0);
}

#[test]
fn a_facet_of_a_sphere_gives_the_sphere() {
    let normals = [[0.2, 1.0, 0.0], [-0.1, 1.0, 0.2], [-0.1, 1.0, -0.2]]
        .map(|normal| Vec3::from(normal).normalize());
    let facet = Facet {
        corners: normals.map(|normal| (0.5 * normal).into()),
        normals: normals.map(Vec3::into),
    };
    assert_near(facet.curvature(), 2.0, 1e-4);
    let point = 0.5 * (0.6 * normals[0] + 0.3 * normals[1] + 0.1 * normals[2]);
    assert!(Vec3::from(facet.normal_at(point.into())).abs_diff_eq(point.normalize(), 1e-4));
}

/// Plays frames of closing and rolling speeds, and counts the impacts and the contacts after each.
fn track(frames: impl IntoIterator<Item = Option<[f32; 2]>>) -> (usize, Vec<usize>) {
    let (mut rig, mut tracker) = (Rig::new(&Material::default()), Tracker::new(8));
    let (mut impacts, mut contacts) = (0, Vec::new());
    for frame in frames {
        rig.pair.reverse();
        let touch = |[closing, speed]: [f32; 2]| {
            Touch::new(
                rig.pair,
                on_ground([speed, -closing, 0.0], 10.0 * speed, [0.0, 10.0]),
                0.04 + closing,
            )
        };
        let before = rig.scene.activity().impacts;
        tracker.frame(&mut rig.scene, FRAME, frame.map(touch));
        impacts += rig.scene.activity().impacts - before;
        rig.listen(FRAME);
        contacts.push(rig.scene.activity().contacts);
    }
    (impacts, contacts)
}

#[test]
fn a_landing_is_one_impact_and_then_one_contact_across_gaps() {
    let landing = [2.0, 0.6, 0.1, 0.0].map(|closing| Some([closing, 0.0]));
    let flickering = (0..20).map(|frame| (frame % 3 == 0).then_some([0.02, 0.0]));
    let (impacts, contacts) = track(landing.into_iter().chain(flickering).chain([None; 10]));
    assert_eq!(impacts, 1);
    assert!(contacts[1..24].iter().all(|&count| count == 1));
    assert_eq!(contacts.last(), Some(&0));
}

#[test]
fn rolling_over_facets_makes_no_impacts_but_a_kerb_does() {
    let rolling = |closing: f32| {
        (0..40).map(move |frame| Some([if frame % 10 == 9 { closing } else { 0.0 }, 1.0]))
    };
    assert_eq!(track(rolling(0.2)).0, 0);
    assert_eq!(track(rolling(0.7)).0, 4);
}

#[test]
fn a_frame_that_took_no_time_is_no_infinite_force() {
    let (mut rig, mut tracker) = (Rig::new(&Material::named("wood").unwrap()), Tracker::new(8));
    let sliding = Touch::new(rig.pair, on_ground([1.0, 0.0, 0.0], 0.0, [0.0; 2]), 0.04);
    for seconds in [0.0, f32::NAN] {
        tracker.frame(&mut rig.scene, seconds, [sliding]);
    }
    assert_eq!(peak(&rig.listen(0.05)), 0.0);
    tracker.frame(&mut rig.scene, FRAME, [sliding]);
    assert!(peak(&rig.listen(0.05)) > 0.0);
}
