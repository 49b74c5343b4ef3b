//! Picks, bows and mallets in the player's hand.

use assert_no_alloc::assert_no_alloc;
use cymatic_lattice::*;
use fastrand::Rng;

use crate::support::abuse::{random_event, random_point};
use crate::support::measure::*;
use crate::support::*;

const SIX: [f64; 6] = [82.4, 110.0, 146.8, 196.0, 246.9, 329.6];

/// Each body has a mic, and a point of a tool named `tool`.
fn held(kind: ToolKind, bodies: Vec<Body>, at: &[f64]) -> Instrument {
    let mut instrument = Instrument::default();
    let points = Vec::from_iter(bodies.iter().map(|body| Point::at(&body.name, at)));
    let mic = |point: &Point| speed_mic(&format!("on {}", point.on), point.clone());
    instrument.mics = points.iter().map(mic).collect();
    instrument.tools.push(HeldTool::new("tool", kind, points));
    instrument.bodies = bodies;
    instrument
}

fn strings(kind: ToolKind, pitches: &[f64]) -> Instrument {
    let wire = |&hz: &f64| {
        with(string(hz), |it| {
            (it.name, it.treble_decay) = (format!("{hz}"), Some(0.05))
        })
    };
    let at = if kind == ToolKind::Bow { 0.11 } else { 0.2 };
    held(kind, pitches.iter().map(wire).collect(), &[at])
}

fn drum() -> Instrument {
    let skin = with(Body::new("skin", &[21, 21], Tension::Pitch(180.0)), |it| {
        it.treble_decay = Some(0.05)
    });
    held(ToolKind::Mallet, vec![skin], &[0.4, 0.45])
}

fn ramp(value: f64, seconds: f64) -> Event {
    let parameter = Id::of("tool.position");
    Event::Ramp {
        parameter,
        value,
        seconds,
    }
}

fn place(value: f64) -> Event {
    let parameter = Id::of("tool.position");
    Event::Place { parameter, value }
}

fn playing(instrument: &Instrument, events: &[(f64, Event)]) -> Engine {
    let mut engine = Engine::new(instrument, &raw()).unwrap();
    engine.play(events.iter().copied().collect());
    engine
}

/// The next seconds of the tool's signals, in the order of [`ToolSignal::ALL`].
fn feel(engine: &mut Engine, seconds: f64) -> [Vec<f64>; 4] {
    let (frames, ids) = (
        (seconds * RATE) as usize,
        ToolSignal::ALL.map(|it| it.id("Tool")),
    );
    let mut signals = ids.map(|_| Vec::with_capacity(frames));
    let mut output = vec![0.0; frames * engine.outputs()];
    assert_no_alloc(|| {
        engine.process_and_listen(&[], &mut output, |id, at, samples| {
            if let Some(index) = ids.iter().position(|&known| known == id) {
                assert_eq!(signals[index].len(), at);
                signals[index].extend(samples.iter().map(|&it| f64::from(it)));
            }
        })
    });
    signals
}

#[test]
fn a_slow_pick_meets_the_strings_own_stiffness_and_loses_it_as_the_string_slips() {
    for (tension, cell) in [(4000.0, 20.0), (16_000.0, 20.0), (4000.0, 50.0)] {
        let wire = with(Body::new("wire", &[101], Tension::Spring(tension)), |it| {
            it.treble_decay = Some(0.2)
        });
        let instrument = held(ToolKind::Pick, vec![wire], &[cell / 100.0]);
        let mut engine = playing(&instrument, &[(0.0, place(0.49)), (0.0, ramp(0.59, 1.0))]);
        let [force, stiffness, _, passed] = feel(&mut engine, 1.0);
        // Two lengths of string pull side by side, and the pick itself gives a fifth of the way.
        let expected = 0.8 * 0.02 * tension * (1.0 / cell + 1.0 / (100.0 - cell));
        assert!(
            (stiffness[0] / expected - 1.0).abs() < 1e-3,
            "{}",
            stiffness[0]
        );
        for frame in [12_000, 16_800, 21_600] {
            let slope = (force[frame - 2400] - force[frame]) / 0.005;
            assert!(
                (slope / expected - 1.0).abs() < 0.03,
                "{slope}, not {expected}"
            );
        }
        let slip = passed.iter().position(|&it| it == 1.0).unwrap();
        assert!(-force[slip - 1] > 0.99 * peak(&force));
        assert!(peak(&force[slip + 112..]) < 0.01 * peak(&force));
    }
}

#[test]
fn one_sweep_strums_each_string_in_turn_either_way_and_at_any_speed() {
    for (from, seconds) in [(0.0, 1.0), (1.0, 0.3), (0.0, 0.0)] {
        let events = [(0.0, place(from)), (0.01, ramp(1.0 - from, seconds))];
        let sounds = frames(
            &mut playing(&strings(ToolKind::Pick, &SIX), &events),
            72_000,
        );
        let onset = |sound: &Vec<f64>| {
            sound
                .iter()
                .position(|x| x.abs() > 0.5 * peak(&sound[60_000..]))
                .unwrap()
        };
        assert!(
            sounds
                .iter()
                .map(onset)
                .is_sorted_by(|a, b| (a < b) == (from == 0.0))
        );
        for (sound, hz) in sounds.iter().zip(SIX) {
            assert!(Spectrum::of(&sound[48_000..]).cents_from(hz).abs() < 1.0);
        }
    }
}

#[test]
fn a_faster_or_deeper_pick_is_louder_and_a_lifted_one_is_silent() {
    let level = |depth, stroke| {
        let events = [(0.0, set("tool.depth", depth)), (0.01, stroke)];
        let mut engine = playing(&strings(ToolKind::Pick, &[196.0]), &events);
        let sound = listen(&mut engine, 2.0);
        let loudest = sound.chunks(2400).map(rms).fold(0.0, f64::max);
        decibels(loudest)
    };
    let [slow, brisk, fast] = [2.0, 0.5, 0.1].map(|seconds| level(0.5, ramp(1.0, seconds)));
    assert!(
        brisk > slow + 2.5 && fast > brisk + 2.5,
        "{slow} {brisk} {fast}"
    );
    assert!((level(1.0, ramp(1.0, 0.5)) - level(0.25, ramp(1.0, 0.5)) - 6.0).abs() < 1.0);
    assert_eq!(
        [level(0.0, ramp(1.0, 0.5)), level(1.0, place(1.0))],
        [f64::NEG_INFINITY; 2]
    );
}

#[test]
fn a_bow_drags_the_string_at_the_speed_of_the_hand_and_a_still_one_lets_it_ring() {
    for (from, speed) in [(0.0, 0.3), (1.0, -0.8)] {
        let events = [(0.0, place(from)), (0.0, ramp(from + speed, 1.0))];
        let mut engine = playing(&strings(ToolKind::Bow, &[220.0]), &events);
        let force = &feel(&mut engine, 0.6)[0][19_200..];
        assert!(force.iter().sum::<f64>() * speed < 0.0, "it resists");
        let sound = listen(&mut engine, 0.4);
        let is_stuck = |velocity: &&f64| (*velocity / (0.3 * speed) - 1.0).abs() < 0.2;
        let stuck = sound.iter().filter(is_stuck).count() as f64 / sound.len() as f64;
        assert!((0.75..0.92).contains(&stuck), "stuck for {stuck}");
        assert!(Spectrum::of(&sound).cents_from(220.0).abs() < 10.0);
        listen(&mut engine, 0.4);
        assert!((decay_time(&listen(&mut engine, 0.5), 220.0) / 3.0 - 1.0).abs() < 0.05);
    }
}

#[test]
fn a_mallet_that_bounces_leaves_a_skin_ringing_and_one_that_stays_damps_it() {
    let stroke = [(0.0, place(0.4)), (0.0, ramp(0.75, 0.07))];
    let tail = |then| {
        let mut engine = playing(&drum(), &[stroke[0], stroke[1], (0.07, then)]);
        listen(&mut engine, 0.4);
        (rms(&listen(&mut engine, 0.1)), feel(&mut engine, 0.01))
    };
    let ((open, [free, ..]), (closed, [force, stiffness, ..])) =
        (tail(ramp(0.4, 0.05)), tail(ramp(1.0, 0.05)));
    // What is left is the modes that have a node near it.
    assert!(
        open > 0.01 && decibels(closed / open) < -25.0,
        "{open} {closed}"
    );
    assert_eq!(peak(&free), 0.0);
    // The felt gives a little too.
    assert!(
        (-force[0] / (0.3 * stiffness[0]) - 1.0).abs() < 0.03,
        "{}",
        force[0]
    );
    let mut engine = playing(&drum(), &[(0.0, place(0.9)), (0.1, ramp(1.0, 0.1))]);
    assert_eq!(
        peak(&listen(&mut engine, 0.3)),
        0.0,
        "it is not set down inside the skin"
    );
}

#[test]
fn a_mallet_pushes_the_skin_down() {
    let mut engine = playing(&drum(), &[(0.0, place(0.6)), (0.0, ramp(1.0, 0.2))]);
    let metres = listen(&mut engine, 0.3).iter().sum::<f64>() / RATE;
    assert!(metres < -1e-4, "{metres}");
}

#[test]
fn eight_bits_at_125_reports_a_second_sound_like_a_smooth_stroke() {
    let cases = [
        (strings(ToolKind::Pick, &[110.0]), 0.45, [0.15, 0.52, 3.0]),
        (strings(ToolKind::Bow, &[220.0]), 0.0, [0.2, 0.52, 0.9]),
        (drum(), 0.5, [0.3, 0.52, 3.0]),
    ];
    for (instrument, from, speeds) in cases {
        for speed in speeds {
            let path = |time: f64| (from + speed * time).min(1.0);
            let report = |n| f64::from(n) / 125.0;
            let step = |time| {
                (
                    time,
                    set("tool.position", (255.0 * path(time)).round() / 255.0),
                )
            };
            let coarse = Vec::from_iter((0..125).map(report).map(step));
            let smooth = [(0.0, place(from)), (0.004, ramp(1.0, (1.0 - from) / speed))];
            let [coarse, smooth] =
                [&coarse[..], &smooth].map(|events| listen(&mut playing(&instrument, events), 1.0));
            // Steps or buzz would fill the bands between the partials, which are nearly empty.
            let [coarse, smooth] = [coarse, smooth].map(|sound| Spectrum::of(&sound[4800..]));
            let whole = smooth.band(30.0, 8000.0);
            let added = |band| {
                let low = 30.0 + 20.0 * f64::from(band);
                coarse.band(low, low + 20.0) - 1.5 * smooth.band(low, low + 20.0)
            };
            let added = decibels((0..100).map(added).fold(1e-12, f64::max) / whole);
            let level = decibels(coarse.band(30.0, 8000.0) / whole);
            println!(
                "{:?} at {speed}: {added:.0} dB added, {level:.1} dB",
                instrument.tools[0].kind()
            );
            // At about one step a report, an extra step makes a slow hand seem a third faster for a moment.
            assert!(added < -35.0 && level.abs() < 3.5);
        }
    }
}

#[test]
fn a_sensor_that_flickers_at_rest_plays_nothing() {
    let random = &mut Rng::with_seed(1);
    let flicker = |n| {
        (
            f64::from(n) / 125.0,
            set("tool.position", f64::from(random.u8(127..=128)) / 255.0),
        )
    };
    let events = Vec::from_iter((0..250).map(flicker));
    let mut engine = playing(&strings(ToolKind::Bow, &[220.0]), &events);
    listen(&mut engine, 0.5);
    assert_eq!(peak(&feel(&mut engine, 1.5)[0]), 0.0);
}

#[test]
fn a_held_string_stays_held_through_an_edit_and_silence_lets_it_go() {
    let mut instrument = strings(ToolKind::Pick, &[196.0]);
    let mut engine = playing(&instrument, &[(0.0, place(0.45)), (0.0, ramp(0.52, 0.3))]);
    let mut connection = engine.connect();
    let before = feel(&mut engine, 0.5)[0][23_999];
    instrument.mics[0].gain = 3.0;
    connection.editor.update(&instrument).unwrap();
    let [force, ..] = feel(&mut engine, 0.1);
    assert!(before < -0.01 && force.iter().all(|it| (it / before - 1.0).abs() < 0.01));
    engine.send(Event::Silence);
    listen(&mut engine, 0.05);
    assert!(engine.is_silent());
}

#[test]
fn the_size_of_the_blocks_never_changes_a_tools_sound() {
    for instrument in [
        strings(ToolKind::Pick, &SIX[3..]),
        strings(ToolKind::Bow, &[220.0]),
        drum(),
    ] {
        let [mut whole, mut pieces] =
            [(); 2].map(|()| playing(&instrument, &[(0.003, ramp(1.0, 0.1))]));
        let pieces = Vec::from_iter((0..200).flat_map(|_| frames(&mut pieces, 37).swap_remove(0)));
        assert!(peak(&pieces) > 0.0 && frames(&mut whole, 7400)[0] == pieces);
    }
}

#[test]
fn tools_on_any_body_survive_extreme_sweeps_of_every_parameter() {
    for seed in 0..12 {
        let random = &mut Rng::with_seed(seed);
        let size = [vec![40], vec![9, 8]][seed as usize % 2].clone();
        let mut instrument = plucked(with(
            Body::new("body", &size, Tension::Pitch(200.0)),
            |it| {
                it.edges = if seed % 3 == 0 {
                    Edges::Free
                } else {
                    Edges::Locked
                };
                it.stiffness = f64::from(seed % 4 < 2);
            },
        ));
        for &(word, kind) in ToolKind::WORDS {
            let points = (0..random.u8(1..4))
                .map(|_| random_point(random, &instrument))
                .collect();
            instrument.tools.push(HeldTool::new(word, kind, points));
        }
        let mut engine = opened(&instrument, &Options::default());
        for _ in 0..300 {
            let tool = random.choice(&instrument.tools).unwrap();
            engine.send(set(&tool.position_address(), random.f64()));
            engine.send(random_event(random, &instrument));
            peak(&listen(&mut engine, 0.005));
        }
    }
}
