//! Outlines, maps, and the skeleton that designs them.

use cymatic_lattice::*;

use crate::support::{plucked, region, with};

fn mapped(mut body: Body, layer: Layer, size: &[usize], values: &[f64]) -> Body {
    body.set_map(Map::new(layer, size, values).unwrap());
    body
}

fn lowest(body: Body) -> Mode {
    modes(&plucked(body), 1).unwrap().remove(0)
}

#[test]
fn a_map_blends_by_ratios_and_multiplies_regions() {
    let mut body = Body::new("body", &[5, 3], Tension::Pitch(100.0));
    body.regions
        .push(region(&[1, 1], &[1, 1], |it| it.mass_scale = Some(3.0)));
    let cells = Cells::new(&mapped(body, Layer::Mass, &[2], &[1.0, 16.0]), 48_000);
    let row = Vec::from_iter((5..10).map(|cell| cells.get(cell).mass_scale));
    assert_eq!(row, [1.0, 6.0, 4.0, 8.0, 16.0]);
}

#[test]
fn an_outline_is_locked_at_its_own_rim_and_a_plate_half_as_thick_is_an_octave_lower() {
    let sheet = |size: &[usize]| Body::new("body", size, Tension::Spring(50.0));
    let half = mapped(sheet(&[20, 8]), Layer::Outline, &[2], &[1.0, 0.0]);
    assert!((lowest(half).hz / lowest(sheet(&[10, 8])).hz - 1.0).abs() < 1e-5);
    for (stiffness, ratio) in [(0.0, 1.0), (1.0, 0.5)] {
        let full = with(sheet(&[10, 8]), |it| it.stiffness = stiffness);
        let thin = lowest(mapped(full.clone(), Layer::Outline, &[1], &[0.5]));
        let full = lowest(full);
        assert!((thin.hz / full.hz - ratio).abs() < 1e-3);
        assert!((thin.decay / full.decay - 1.0).abs() < 1e-3);
    }
}

fn painted_bodies() -> Vec<Body> {
    let forms: [(&[usize], f64, Edges, &[bool]); 4] = [
        (&[9, 7], 1.0, Edges::Free, &[]),
        (&[9, 7], 0.4, Edges::Locked, &[true, false]),
        (&[5, 4, 4], 0.3, Edges::Free, &[]),
        (&[30], 0.0, Edges::Locked, &[]),
    ];
    let paint = |(size, stiffness, edges, wrap): (&[usize], f64, Edges, &[bool])| {
        let mut body = Body::new("body", size, Tension::Pitch(300.0));
        (body.stiffness, body.edges, body.wrap) = (stiffness, edges, wrap.into());
        body.treble_decay = Some(0.4);
        let body = mapped(body, Layer::Tension, &[3], &[0.3, 2.0, 1.0]);
        mapped(body, Layer::Mass, &[2], &[1.0, 2.0])
    };
    forms.map(paint).into()
}

#[test]
fn a_skeletons_springs_store_the_energy_of_the_engines_modes() {
    for body in painted_bodies() {
        let mut instrument = plucked(body);
        instrument
            .bodies
            .push(Body::new("other", &[12], Tension::Pitch(410.0)));
        let (from, to) = (instrument.mics[0].point.clone(), Point::at("other", &[0.3]));
        instrument.joins.push(Join::new(from, to, 20.0));
        let skeleton = Skeleton::new(&instrument).unwrap();
        for mode in modes(&instrument, 4).unwrap() {
            let moved = |&(row, factor): &(usize, f64)| {
                let Mass { body, cell, .. } = skeleton.masses[row];
                factor * f64::from(mode.shape[body][cell])
            };
            let stored =
                |it: &Spring| it.stiffness * it.stretch.iter().map(moved).sum::<f64>().powi(2);
            let energy: f64 = skeleton.springs.iter().map(stored).sum();
            let ratio = energy / skeleton.eigenvalue(mode.hz);
            assert!((ratio - 1.0).abs() < 2e-3, "{ratio} at {} Hz", mode.hz);
        }
    }
}

#[test]
fn a_restated_body_has_the_material_that_was_asked_for() {
    for (index, mut body) in painted_bodies().into_iter().enumerate() {
        if index % 2 == 1 {
            (body.tension, body.damping) = (Tension::Spring(40.0), Damping::Drag(1e-4));
        }
        let mut before = Skeleton::new(&plucked(body.clone())).unwrap();
        let mut copy = mapped(body, Layer::Mass, &[2], &[2.0, 0.7]);
        before.restate(0, &mut copy, [1.1, 2.0], 3e-8);
        // The paint may call for another number of steps.
        before.step = Skeleton::new(&plucked(copy.clone())).unwrap().step;
        before.restate(0, &mut copy, [1.1, 2.0], 3e-8);
        let after = Skeleton::new(&plucked(copy)).unwrap();
        let ratios = [
            after.springs[0].stiffness / before.springs[0].stiffness / 1.1,
            after.masses[0].drag / before.masses[0].drag / 2.0,
            after.masses[0].inner / 3e-8,
        ];
        assert!(
            ratios.iter().all(|it| (it - 1.0).abs() < 1e-3),
            "{index}: {ratios:?}"
        );
    }
}
