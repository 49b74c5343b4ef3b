//! The vector code against the plain equations, and against itself.

use cymatic_lattice::*;
use fastrand::Rng;

use crate::support::measure::*;
use crate::support::*;

#[test]
fn random_instruments_match_the_equations_on_every_instruction_set() {
    for seed in 0..36 {
        let instrument = random::instrument(&mut Rng::with_seed(seed), 1 + seed as usize % 6);
        let expected = reference::render(&instrument, 9600);
        for simd in Simd::available() {
            let heard = frames(
                &mut opened(&instrument, &with(raw(), |options| options.simd = simd)),
                9600,
            );
            for (heard, expected) in heard.iter().zip(&expected) {
                let error = error(heard, expected);
                assert!(
                    error < -60.0,
                    "seed {seed} on {}: {error:.1} dB",
                    simd.name()
                );
            }
        }
    }
}

#[test]
fn bodies_with_whole_rows_cut_away_match_the_equations() {
    for size in [&[200][..], &[70, 9], &[40, 6, 5]] {
        let mut body = with(Body::new("body", size, Tension::Spring(3000.0)), |body| {
            body.damping = Damping::Drag(1e-4)
        });
        let [from, to, near, far] = [(12, 2), (size[0] - 6, 3), (5, 2), (size[0] - 3, 1)]
            .map(|(first, rest)| with(vec![rest; size.len()], |cell| cell[0] = first));
        body.regions
            .push(region(&from, &to, |paint| paint.cut = Some(true)));
        let mut instrument = Instrument::default();
        instrument.bodies.push(body);
        instrument.joins.push(Join::new(
            Point::cell("body", &near),
            Point::cell("body", &far),
            500.0,
        ));
        instrument.exciters.push(pluck(Point::cell("body", &near)));
        instrument
            .mics
            .push(Mic::new("mic", Point::cell("body", &far)));
        let error = error(
            &render(&instrument, 0.2),
            &reference::render(&instrument, 9600)[0],
        );
        assert!(error < -60.0, "{size:?}: {error:.1} dB");
    }
}

/// The first mic's raw reading for 50 ms, on one instruction set.
fn heard_on(simd: Simd, instrument: &Instrument) -> Vec<f64> {
    let options = with(raw(), |options| options.simd = simd);
    listen(&mut opened(instrument, &options), 0.05)
}

/// A body that is plucked at one cell and heard at another, both near its first corner.
fn tapped(body: Body) -> Instrument {
    let [near, far] = [1, 2].map(|index| Point::cell("body", &vec![index; body.size.len()]));
    with(Instrument::default(), |instrument| {
        instrument.exciters.push(pluck(near));
        instrument.mics.push(Mic::new("mic", far));
        instrument.bodies.push(body);
    })
}

#[test]
fn whole_boxes_of_awkward_sizes_match_the_equations() {
    let sizes: [&[usize]; 8] = [
        &[18],
        &[67],
        &[17, 5],
        &[33, 7],
        &[18, 6, 5],
        &[7, 7, 4, 5],
        &[17, 4, 4, 4],
        &[5, 6, 4, 4, 4],
    ];
    for size in sizes {
        let instrument = tapped(with(
            Body::new("body", size, Tension::Spring(2000.0)),
            |body| body.damping = Damping::Drag(1e-4),
        ));
        let expected = &reference::render(&instrument, 2400)[0];
        for simd in Simd::available() {
            let error = error(&heard_on(simd, &instrument), expected);
            assert!(error < -60.0, "{size:?} on {}: {error:.1} dB", simd.name());
        }
    }
}

#[test]
fn the_three_kernels_that_can_step_a_plate_agree() {
    let even = with(
        Body::new("body", &[21, 13], Tension::Pitch(200.0)),
        |body| (body.stiffness, body.damping) = (1.0, Damping::Drag(1e-4)),
    );
    let painted = with(even.clone(), |body| {
        body.regions.push(region(&[5, 5], &[5, 5], |paint| {
            paint.damping_scale = Some(1.000_001)
        }))
    });
    // A tube that is slit along its seam is the same plate.
    let slit = with(even.clone(), |body| {
        (body.size, body.wrap) = (vec![22, 13], vec![true, false]);
        body.regions = vec![
            region(&[0, 0], &[0, 12], |paint| paint.locked = Some(true)),
            region(&[20, 0], &[20, 12], |paint| paint.locked = Some(true)),
            region(&[21, 0], &[21, 12], |paint| paint.cut = Some(true)),
        ];
    });
    let expected = render(&tapped(even.clone()), 0.05);
    for (index, instrument) in [even, painted, slit].map(tapped).iter().enumerate() {
        for simd in Simd::available() {
            let error = error(&heard_on(simd, instrument), &expected);
            assert!(
                error < -60.0,
                "plate {index} on {}: {error:.1} dB",
                simd.name()
            );
        }
    }
}

#[test]
fn threads_do_not_change_a_sample_of_a_cut_sheet() {
    let instrument = plucked(with(
        Body::new("body", &[170, 150], Tension::Spring(9000.0)),
        |body| {
            body.regions
                .push(region(&[0, 70], &[100, 80], |paint| paint.cut = Some(true)))
        },
    ));
    let [one, two] = [1, 2].map(|threads| {
        listen(
            &mut opened(&instrument, &with(raw(), |it| it.threads = threads)),
            0.02,
        )
    });
    assert!(peak(&one) > 0.0 && two == one);
}

/// Something of everything: voices, a shared body, noise, a bow, input, ramps and bends.
fn busy_engine(board: &[usize], threads: usize) -> Engine {
    let mut instrument = bowed_string(0.1);
    instrument.bodies.push(with(
        Body::new("board", board, Tension::Spring(3000.0)),
        |body| body.shared = true,
    ));
    instrument.joins.push(Join::new(
        Point::cell("string", &[100]),
        Point::at("board", &[0.47, 0.51]),
        200.0,
    ));
    instrument.exciters.push(Exciter::new(
        "hiss",
        Point::at("string", &[0.4]),
        ExciterKind::Noise { force: 0.01 },
    ));
    instrument.exciters.push(Exciter::new(
        "in",
        Point::at("board", &[0.5, 0.5]),
        ExciterKind::Audio {
            force: 1.0,
            channel: None,
            file: None,
        },
    ));
    instrument
        .mics
        .push(Mic::new("room", Point::at("board", &[0.45, 0.55])));
    (instrument.keyboard, instrument.mix) = (
        Some(with(Keyboard::default(), |it| {
            (it.voices, it.lowest, it.highest) = (6, 40, 64)
        })),
        Some(0.7),
    );
    let mut engine = Engine::new(
        &instrument,
        &with(Options::default(), |it| {
            (it.inputs, it.threads) = (1, threads)
        }),
    )
    .unwrap();
    let notes = (0..9).map(|index| (0.0051 * f64::from(index), press(40 + 3 * index, 0.8)));
    engine.play(Score::from_iter(notes.chain([
        (
            0.0203,
            Event::Ramp {
                parameter: Id::of("hiss.at"),
                value: 0.8,
                seconds: 0.03,
            },
        ),
        (0.0417, set("room.pan", -0.8)),
        (
            0.0501,
            Event::Bend {
                note: note(64),
                semitones: 9.0,
            },
        ),
        (0.0613, Event::NoteOff { note: note(61) }),
    ])));
    engine
}

fn in_blocks(mut engine: Engine, mut block: impl FnMut() -> usize) -> Vec<f32> {
    let input: Vec<f32> = (0..4800)
        .map(|frame| (frame as f32 * 0.07).sin() * 0.1)
        .collect();
    let (mut output, mut done) = (vec![0.0; 2 * input.len()], 0);
    while done < input.len() {
        let end = input.len().min(done + block());
        engine.process(&input[done..end], &mut output[2 * done..2 * end]);
        done = end;
    }
    output
}

#[test]
fn block_size_does_not_change_a_sample() {
    let render = |block: &mut dyn FnMut() -> usize| in_blocks(busy_engine(&[12, 9], 1), block);
    let (whole, mut random) = (render(&mut || 4800), Rng::with_seed(3));
    assert!(whole.iter().any(|sample| sample.abs() > 0.05));
    assert!(render(&mut || 1) == whole && render(&mut || random.usize(..200)) == whole);
}

#[test]
fn threads_do_not_change_a_sample() {
    let [one, three] = [1, 3].map(|threads| in_blocks(busy_engine(&[150, 140], threads), || 128));
    assert!(one.iter().any(|sample| sample.abs() > 0.05) && three == one);
}

#[test]
fn undamped_energy_holds_for_ten_seconds() {
    for seed in 0..4 {
        let mut instrument = random::instrument(&mut Rng::with_seed(100 + seed), 1 + seed as usize);
        instrument
            .bodies
            .iter_mut()
            .for_each(|body| (body.damping, body.treble_decay) = (Damping::Drag(0.0), None));
        let mut engine = opened(&instrument, &raw());
        listen(&mut engine, 0.01);
        let start = engine.energy();
        assert!(start > 0.0);
        for _ in 0..10 {
            listen(&mut engine, 1.0);
            assert!(
                (engine.energy() / start - 1.0).abs() < 1e-3,
                "seed {seed}: {start} became {}",
                engine.energy()
            );
        }
    }
}

#[test]
fn a_performance_replays_to_the_same_samples() {
    let (instrument, options) = (
        bowed_string(0.1),
        with(Options::default(), |options| options.notes = true),
    );
    let mut live = Engine::new(&instrument, &options).unwrap();
    let mut connection = live.connect();
    let mut heard = Vec::new();
    for event in [
        Event::Run(true),
        set("bow.force", 0.9),
        press(50, 0.7),
        Event::Bend {
            note: note(50),
            semitones: 1.5,
        },
        Event::Shed,
    ] {
        assert!(connection.sender.send(event));
        heard.extend(frames(&mut live, 1001).swap_remove(0));
    }
    let mut replay = Engine::new(&instrument, &options).unwrap();
    replay.play(
        connection
            .monitor
            .performed()
            .map(|(frame, event)| (frame as f64 / RATE, event))
            .collect(),
    );
    assert!(peak(&heard) > 0.01);
    assert!(frames(&mut replay, heard.len())[0] == heard);
}
