//! Exciters and mics against the waveforms that they should give.

use std::f64::consts::TAU;
use std::sync::Arc;

use cymatic_lattice::*;

use crate::support::measure::*;
use crate::support::*;

#[test]
fn a_bowed_string_makes_helmholtz_motion_in_both_directions() {
    for bow in [0.1, -0.1] {
        let mut engine = opened(&bowed_string(bow), &raw());
        listen(&mut engine, 1.5);
        let [speed, place] = &frames(&mut engine, 24_000)[..] else {
            panic!()
        };
        // While it slips, the string flies back at (1 - β) / β times the bow's speed.
        let beta = 12.0 / 106.0;
        let mut slips_now = false;
        let slipping: Vec<bool> = speed
            .windows(2)
            .map(|pair| (pair[0] + pair[1]) / 2.0 / bow)
            .map(|ratio| {
                slips_now = ratio < 1.0 - if slips_now { 0.45 } else { 0.55 } / beta;
                slips_now
            })
            .collect();
        let stuck = speed
            .iter()
            .filter(|&speed| (speed / bow - 1.0).abs() < 0.05)
            .count() as f64
            / speed.len() as f64;
        assert!(
            stuck > 0.8,
            "it moves with the bow for only {stuck} of the time"
        );
        let slips = slipping
            .windows(2)
            .filter(|pair| pair == &[false, true])
            .count();
        assert!((109..=111).contains(&slips), "{slips} slips in 110 periods");
        let share =
            slipping.iter().filter(|&&slipping| slipping).count() as f64 / slipping.len() as f64;
        assert!(
            (share / beta - 1.0).abs() < 0.1,
            "it slips for {share} of the time"
        );
        // A sawtooth whose flyback takes β of the period has partials of sin(n π β) / n².
        let spectrum = Spectrum::of(place);
        let ideal = |n: f64| (n * TAU / 2.0 * beta).sin() / (n * n);
        for n in [2.0, 3.0, 4.0, 5.0] {
            let measured = spectrum.partial(220.0 * n, 0.01).1 / spectrum.partial(220.0, 0.01).1;
            assert!(
                decibels(measured / (ideal(n) / ideal(1.0))).abs() < 1.0,
                "partial {n}"
            );
        }
        let climb = place.iter().copied().fold(f64::MIN, f64::max)
            - place.iter().copied().fold(f64::MAX, f64::min);
        assert!((climb / (0.1 * (1.0 - beta) / 220.0) - 1.0).abs() < 0.05);
    }
}

#[test]
fn a_reed_is_silent_below_its_threshold_and_gives_odd_partials_above() {
    let settled = |pressure| render(&reed_pipe(pressure), 3.0).split_off(120_000);
    assert!(peak(&settled(0.30)) < 1e-4);
    for pressure in [0.37, 0.45] {
        let spectrum = Spectrum::of(&settled(pressure));
        let partial = |n: f64| spectrum.partial(147.0 * n, 0.01).1;
        assert!(partial(1.0) > 0.1 && spectrum.cents_from(147.0).abs() < 5.0);
        assert!(
            decibels(partial(2.0) / partial(3.0)) < -30.0
                && decibels(partial(4.0) / partial(5.0)) < -30.0
        );
    }
    let levelled = listen(&mut opened(&reed_pipe(0.30), &Options::default()), 3.0);
    assert!(
        peak(&levelled[120_000..]) < 1e-3,
        "levelling must not bring up a silent reed"
    );
}

/// A cell so heavily damped that its velocity is the force on it, in newtons.
pub(crate) fn force_gauge(kind: ExciterKind) -> Instrument {
    let mut body = Body::new("cell", &[1], Tension::Spring(0.0));
    (body.edges, body.mass, body.damping) = (Edges::Free, 0.5 / RATE, Damping::Drag(1.0));
    let mut instrument = Instrument::default();
    instrument.bodies.push(body);
    instrument
        .exciters
        .push(Exciter::new("drive", Point::cell("cell", &[0]), kind));
    instrument
        .mics
        .push(speed_mic("force", Point::cell("cell", &[0])));
    instrument
}

#[test]
fn waves_have_their_partials_and_no_aliases() {
    let table = Sound {
        channels: 1,
        samples: (0..100)
            .map(|n| (TAU * 0.02 * f64::from(n)).cos() as f32 * 0.25)
            .collect(),
    };
    let options = with(raw(), |options| {
        drop(options.sounds.insert("octave.wav".into(), Arc::new(table)))
    });
    let pi = TAU / 2.0;
    for (shape, partials) in [
        (Waveform::Sine, [1.0, 0.0, 0.0]),
        (Waveform::Square, [4.0 / pi, 0.0, 4.0 / pi / 3.0]),
        (
            Waveform::Triangle,
            [8.0 / (pi * pi), 0.0, 8.0 / (pi * pi) / 9.0],
        ),
        (Waveform::Sawtooth, [2.0 / pi, 1.0 / pi, 2.0 / pi / 3.0]),
        (Waveform::File("octave.wav".into()), [0.0, 1.0, 0.0]),
    ] {
        let gauge = force_gauge(ExciterKind::Wave {
            force: 0.5,
            frequency: 2345.0,
            shape: shape.clone(),
        });
        let spectrum = Spectrum::of(&listen(&mut opened(&gauge, &options), 0.25));
        for (n, expected) in (1..).zip(partials) {
            assert!(
                (spectrum.partial(2345.0 * f64::from(n), 0.005).1 - 0.5 * expected).abs() < 0.005,
                "{shape:?}, partial {n}"
            );
        }
        assert!(spectrum.band(100.0, 2200.0) < 1e-4, "{shape:?} aliases");
    }
}

#[test]
fn noise_is_white_and_follows_its_seed() {
    let noise = |seed| {
        listen(
            &mut opened(
                &force_gauge(ExciterKind::Noise { force: 2.0 }),
                &with(raw(), |it| it.seed = seed),
            ),
            0.5,
        )
    };
    let spectrum = Spectrum::of(&noise(1));
    assert!((rms(&noise(1)) * 3.0_f64.sqrt() / 2.0 - 1.0).abs() < 0.02);
    assert!(decibels(spectrum.band(1e3, 5e3) / spectrum.band(15e3, 19e3)).abs() < 1.0);
    assert!(noise(1) == noise(1) && noise(1) != noise(2));
}

#[test]
fn audio_comes_from_its_channel_or_its_file() {
    let sound = Arc::new(Sound {
        channels: 1,
        samples: vec![0.125; 40],
    });
    let options = with(raw(), |it| {
        (it.inputs, it.sounds) = (2, [("a.wav".into(), sound)].into())
    });
    for (channel, file, expected) in [
        (None, None, 0.75),
        (Some(1), None, 0.5),
        (Some(2), None, 1.0),
        (None, Some("a.wav".into()), 0.25),
    ] {
        let mut engine = Engine::new(
            &force_gauge(ExciterKind::Audio {
                force: 2.0,
                channel,
                file,
            }),
            &options,
        )
        .unwrap();
        let mut output = [0.0; 32];
        engine.process([[0.25, 0.5]; 32].as_flattened(), &mut output);
        assert_eq!(output[Engine::LATENCY - 1], 0.0);
        assert!(
            (output[Engine::LATENCY] - expected).abs() < 1e-5,
            "{channel:?}: {output:?}"
        );
    }
}

#[test]
fn the_dry_input_is_aligned_with_the_wet() {
    let effect = |mix| {
        let gauge = with(
            force_gauge(ExciterKind::Audio {
                force: 1.0,
                channel: None,
                file: None,
            }),
            |it| it.mix = Some(mix),
        );
        let mut engine = Engine::new(
            &gauge,
            &with(Options::default(), |options| options.inputs = 2),
        )
        .unwrap();
        let mut output = [0.0; 200];
        engine.process(
            &with([0.0; 200], |input| (input[120], input[121]) = (0.5, 0.25)),
            &mut output,
        );
        output
    };
    let (dry, wet, arrival) = (effect(0.0), effect(1.0), 120 + 2 * Engine::LATENCY);
    assert_eq!(
        dry,
        with([0.0; 200], |dry| (dry[arrival], dry[arrival + 1]) =
            (0.5, 0.25))
    );
    assert_eq!(wet.iter().position(|&sample| sample != 0.0), Some(arrival));
    assert!((effect(0.25)[arrival] - (0.75 * dry[arrival] + 0.25 * wet[arrival])).abs() < 1e-6);
}

#[test]
fn mics_are_levelled_routed_and_free_of_dc() {
    for mass in [1e-8, 1e-5, 10.0] {
        let mut instrument = plucked(with(string(110.0), |body| body.mass = mass));
        instrument.mics[0].route = Route::Pan(-1.0);
        instrument
            .mics
            .push(with(speed_mic("own", Point::at("string", &[0.1])), |mic| {
                (mic.route, mic.gain) = (Route::Channel(4), -12.0)
            }));
        let heard = frames(&mut opened(&instrument, &Options::default()), 24_000);
        let peaks: Vec<f64> = heard.iter().map(|channel| peak(channel)).collect();
        assert!(
            (peaks[0] - 0.5).abs() < 0.02
                && peaks[1] == 0.0
                && peaks[2] == 0.0
                && (peaks[3] - 0.126).abs() < 0.01,
            "{peaks:?}"
        );
    }
    // A bow holds its string to one side.
    let sound = listen(
        &mut opened(
            &with(bowed_string(0.1), |it| drop(it.mics.remove(0))),
            &Options::default(),
        ),
        2.0,
    );
    assert!(peak(&sound) > 0.25 && (sound[48_000..].iter().sum::<f64>() / 48_000.0).abs() < 1e-3);
}

#[test]
fn the_hand_plucks_and_bows_any_cell() {
    for size in [&[100][..], &[30, 20]] {
        let instrument = plucked(Body::new("body", size, Tension::Pitch(200.0)));
        let mut engine = Engine::new(&instrument, &Options::default()).unwrap();
        let cell = Cells::new(&instrument.bodies[0], 48_000).index(&[12, 7][..size.len()]) as u32;
        engine.send(Event::Touch {
            body: Id::of("body"),
            cell,
            strength: 1.0,
        });
        let plucked = peak(&listen(&mut engine, 0.3));
        engine.send(Event::Silence);
        listen(&mut engine, 0.1);
        assert!(engine.is_silent());
        engine.send(Event::Stroke {
            body: Id::of("body"),
            cell,
            speed: 0.8,
        });
        let bowed = peak(&listen(&mut engine, 1.0)[24_000..]);
        assert!(
            (0.1..2.0).contains(&plucked) && (0.05..3.0).contains(&bowed),
            "{size:?}: {plucked}, {bowed}"
        );
    }
}
