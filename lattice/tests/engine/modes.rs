//! Frequencies and decay times against the closed forms.

use std::f64::consts::PI;

use cymatic_lattice::*;

use crate::support::measure::*;
use crate::support::*;

/// Hz of a mode of a locked box, with this many half waves along each axis.
fn box_mode(size: &[usize], halves: &[usize], tension_over_mass: f64, dt: f64) -> f64 {
    let along = size.iter().zip(halves).map(|(&cells, &halves)| {
        (2.0 * (PI * halves as f64 / 2.0 / (cells - 1) as f64).sin()).powi(2)
    });
    (dt * (tension_over_mass * along.sum::<f64>()).sqrt() / 2.0).asin() / (PI * dt)
}

#[test]
fn boxes_ring_at_their_closed_form_modes() {
    for size in [
        &[80][..],
        &[25, 18],
        &[12, 9, 7],
        &[9, 7, 6, 5],
        &[7, 6, 5, 4, 4],
        &[6, 5, 4, 4, 3, 3],
    ] {
        let instrument = plucked(Body::new("body", size, Tension::Spring(1500.0)));
        let spectrum = Spectrum::of(&render(&instrument, 1.0));
        let lowest = vec![1; size.len()];
        let mut expected = vec![lowest.clone(), with(lowest.clone(), |halves| halves[0] = 2)];
        expected.push(with(lowest, |halves| {
            halves[1.min(size.len() - 1)] += if size.len() == 1 { 2 } else { 1 }
        }));
        for halves in &expected {
            let hz = box_mode(size, halves, 1.5e8, 1.0 / RATE);
            let off = cents(spectrum.partial(hz, 0.005).0, hz);
            assert!(off.abs() < 0.5, "{size:?} {halves:?}: {off} cents");
        }
        for (mode, halves) in modes(&instrument, 2).unwrap().iter().zip(&expected) {
            assert!(
                cents(mode.hz, box_mode(size, halves, 1.5e8, 1.0 / RATE)).abs() < 0.05,
                "{size:?}: {}",
                mode.hz
            );
            assert!((mode.decay / 3.0 - 1.0).abs() < 1e-3);
        }
    }
}

#[test]
fn equal_modes_of_a_square_are_all_listed() {
    let found = modes(
        &plucked(Body::new("sheet", &[41, 41], Tension::Spring(1500.0))),
        10,
    )
    .unwrap();
    let halves = [
        [1, 1],
        [1, 2],
        [2, 1],
        [2, 2],
        [1, 3],
        [3, 1],
        [2, 3],
        [3, 2],
        [1, 4],
        [4, 1],
    ];
    assert_eq!(found.len(), halves.len());
    for (mode, halves) in found.iter().zip(halves) {
        assert!(
            cents(mode.hz, box_mode(&[41, 41], &halves, 1.5e8, 1.0 / RATE)).abs() < 0.05,
            "{halves:?}: {}",
            mode.hz
        );
    }
}

#[test]
fn a_body_too_stiff_for_its_rate_takes_substeps() {
    let mut engine = opened(
        &plucked(Body::new("string", &[200], Tension::Spring(1.5e5))),
        &raw(),
    );
    assert_eq!(engine.report().substeps, 3);
    let spectrum = Spectrum::of(&listen(&mut engine, 0.5));
    for halves in [1, 2, 20] {
        let hz = box_mode(&[200], &[halves], 1.5e10, 1.0 / RATE / 3.0);
        assert!(cents(spectrum.partial(hz, 0.005).0, hz).abs() < 0.5);
    }
}

#[test]
fn pitch_and_decay_allow_for_cuts_locks_and_paint() {
    let sheet = || {
        with(
            Body::new("body", &[30, 22], Tension::Pitch(196.0)),
            |body| body.damping = Damping::Decay(1.5),
        )
    };
    let bodies = [
        sheet(),
        with(sheet(), |body| {
            body.regions
                .push(region(&[12, 0], &[15, 12], |paint| paint.cut = Some(true)))
        }),
        with(sheet(), |body| {
            body.regions.push(region(&[4, 14], &[6, 16], |paint| {
                paint.locked = Some(true)
            }))
        }),
        with(sheet(), |body| {
            body.regions.push(region(&[3, 3], &[18, 12], |it| {
                (it.mass_scale, it.damping_scale) = (Some(3.0), Some(0.4))
            }))
        }),
        with(sheet(), |body| {
            body.regions.push(region(&[3, 3], &[18, 12], |paint| {
                paint.tension_scale = Some(5.0)
            }))
        }),
        with(sheet(), |body| body.edges = Edges::Free),
        with(sheet(), |body| {
            (body.shape, body.treble_decay) = (Shape::Ellipse, Some(0.1))
        }),
        with(sheet(), |body| {
            (body.size, body.shape) = (vec![120, 110], Shape::Ellipse)
        }),
        with(sheet(), |body| {
            (body.size, body.shape) = (vec![13, 12, 11], Shape::Ellipse)
        }),
        with(sheet(), |body| {
            (body.stiffness, body.edges, body.shape) = (1.0, Edges::Free, Shape::Ellipse)
        }),
    ];
    for (index, body) in bodies.into_iter().enumerate() {
        let sound = render(&plucked(body), 0.6);
        let (off, decay) = (
            Spectrum::of(&sound).cents_from(196.0),
            decay_time(&sound, 196.0),
        );
        assert!(
            off.abs() < 0.5 && (decay / 1.5 - 1.0).abs() < 0.05,
            "body {index}: {off} cents, {decay} s"
        );
    }
}

#[test]
fn treble_decay_holds_at_four_kilohertz() {
    let body = with(string(200.0), |body| {
        (body.damping, body.treble_decay) = (Damping::Decay(4.0), Some(0.5))
    });
    let sound = render(&plucked(body), 0.4);
    let near_4k = Spectrum::of(&sound).partial(4000.0, 0.01).0;
    assert!((decay_time(&sound, 200.0) / 4.0 - 1.0).abs() < 0.05);
    assert!((decay_time(&sound, near_4k) / 0.5 - 1.0).abs() < 0.05);
}

#[test]
fn a_floating_piece_is_tied_and_does_not_drift() {
    let instrument = plucked(with(
        Body::new("sheet", &[12, 9], Tension::Pitch(300.0)),
        |body| body.edges = Edges::Free,
    ));
    let mut engine = opened(&instrument, &raw());
    assert!(
        engine.report().bodies[0].tied && engine.report().remarks[0].contains("tied to ground")
    );
    let swing = peak(&listen(&mut engine, 3.0));
    assert!(peak(&listen(&mut engine, 0.5)) < 0.01 * swing);
}
