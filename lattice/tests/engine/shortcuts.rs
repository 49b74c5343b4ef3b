//! Each way of saving time against the plain way.

use cymatic_lattice::*;

use crate::support::measure::*;
use crate::support::*;

fn assert_alike(quick: &Instrument, plain: &Instrument, name: &str) {
    let expected = render(plain, 0.1);
    for simd in Simd::available() {
        let options = with(raw(), |options| options.simd = simd);
        let error = error(&listen(&mut opened(quick, &options), 0.1), &expected);
        assert!(error < -60.0, "{name} on {}: {error:.1} dB", simd.name());
    }
}

#[test]
fn an_even_stiff_string_moves_as_a_painted_one_does() {
    for (cells, stiffness, hz) in [
        (4, 1.0, 900.0),
        (18, 0.5, 300.0),
        (35, 1.0, 20.0),
        (300, 2e-4, 55.0),
    ] {
        let even = with(Body::new("bar", &[cells], Tension::Pitch(hz)), |body| {
            body.stiffness = stiffness
        });
        let painted = with(even.clone(), |body| {
            (body.regions).push(region(&[1], &[1], |paint| {
                paint.damping_scale = Some(1.000_001)
            }))
        });
        assert_alike(&plucked(even), &plucked(painted), &format!("{cells} cells"));
    }
}

#[test]
fn the_inside_of_a_free_plate_moves_as_any_springs_do() {
    for (size, stiffness) in [([48, 9], 1.0), ([57, 11], 0.3), ([64, 40], 1.0)] {
        let plate = with(Body::new("plate", &size, Tension::Spring(1.0)), |body| {
            (body.stiffness, body.edges, body.damping) =
                (stiffness, Edges::Free, Damping::Drag(1e-4));
            body.regions
                .push(region(&[40, 3], &[41, 4], |paint| paint.cut = Some(true)));
        });
        // Its tensions differ by too little to hear, but by too much for the plain stencil.
        let uneven = with(plate.clone(), |body| {
            body.regions.extend((0..size[0]).step_by(8).map(|at| {
                region(&[at, 0], &[at, size[1] - 1], |paint| {
                    paint.tension_scale = Some(1.000_002)
                })
            }))
        });
        assert_alike(&plucked(plate), &plucked(uneven), &format!("{size:?}"));
    }
}

/// Bowed voices on a shared board, heard by mics on both.
fn consort() -> Engine {
    let mut instrument = bowed_string(0.1);
    let board = with(
        Body::new("board", &[14, 9], Tension::Pitch(150.0)),
        |body| body.shared = true,
    );
    instrument.bodies.push(board);
    let (bridge, top) = (
        Point::at("string", &[0.95]),
        Point::at("board", &[0.4, 0.3]),
    );
    instrument.joins.push(Join::new(bridge, top, 100.0));
    instrument
        .mics
        .push(Mic::new("room", Point::at("board", &[0.7, 0.6])));
    instrument.keyboard = Some(with(Keyboard::default(), |it| {
        (it.lowest, it.highest) = (60, 96)
    }));
    Engine::new(&instrument, &Options::default()).unwrap()
}

/// Both channels, one after the other.
fn played(engine: &Engine, events: &[(f64, Event)]) -> Vec<f64> {
    let mut engine = engine.twin().unwrap();
    engine.play(events.iter().copied().collect());
    frames(&mut engine, 4800).concat()
}

fn sum(parts: impl Iterator<Item = Vec<f64>>) -> Vec<f64> {
    let add = |sum: Vec<f64>, part: Vec<f64>| sum.iter().zip(part).map(|(a, b)| a + b).collect();
    parts.reduce(add).unwrap()
}

#[test]
fn voices_that_are_stepped_together_sound_as_they_do_apart() {
    // More than one schedule's worth, with one, two and three steps a sample.
    let notes = Vec::from_iter(
        (0..19).map(|index| (0.0003 * f64::from(index), press(96 - 2 * index, 0.7))),
    );
    let engine = consort();
    let apart = sum(notes.chunks(1).map(|note| played(&engine, note)));
    let error = error(&played(&engine, &notes), &apart);
    assert!(peak(&apart) > 0.1 && error < -90.0, "{error:.1} dB");
}

#[test]
fn each_note_has_its_own_pan_whichever_came_first() {
    let part = |channel: u8, key: u8, value: f32, start: f64| {
        let (control, note) = (Control::Pan, Note { channel, key });
        let (pitch, velocity) = (key.into(), 0.8);
        [
            (
                0.0,
                Event::Control {
                    channel,
                    control,
                    value,
                },
            ),
            (
                start,
                Event::NoteOn {
                    note,
                    pitch,
                    velocity,
                },
            ),
        ]
    };
    let engine = consort();
    for pans in [[-1.0, 1.0, 0.0], [0.4, 0.4, -0.2], [0.0, -0.7, 1.0]] {
        let parts = [0, 1, 2]
            .map(|at: u8| part(at, 60 + 4 * at, pans[usize::from(at)], 0.01 * f64::from(at)));
        let apart = sum(parts.iter().map(|part| played(&engine, part)));
        let error = error(&played(&engine, parts.as_flattened()), &apart);
        assert!(
            peak(&apart) > 0.1 && error < -90.0,
            "{pans:?}: {error:.1} dB"
        );
    }
    let hard_left = played(&engine, &part(0, 60, -1.0, 0.0));
    assert!(peak(&hard_left[..4800]) > 0.1 && peak(&hard_left[4800..]) < 1e-6);
}

#[test]
fn hundreds_of_fingers_on_the_same_cells_only_take_energy() {
    for press in [0.3, 0.9, 1.0] {
        let mut instrument = plucked(with(string(400.0), |body| {
            body.damping = Damping::Drag(0.0)
        }));
        instrument.fingers.extend((0..400).map(|index| {
            let at = Point::at("string", &[0.5 + 0.001 * f64::from(index * 7 % 400)]);
            with(Finger::new(&format!("f{index}"), at), |finger| {
                finger.press = press
            })
        }));
        let mut engine = opened(&instrument, &raw());
        listen(&mut engine, 0.0003);
        let mut energy = engine.energy();
        assert!(energy > 0.0);
        for _ in 0..20 {
            listen(&mut engine, 0.002);
            let before = std::mem::replace(&mut energy, engine.energy());
            assert!(
                energy <= before * 1.0001,
                "{press}: {before} became {energy}"
            );
        }
    }
}
