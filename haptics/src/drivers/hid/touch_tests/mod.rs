//! Tools, as a simulated hand feels them through a simulated stick.

mod bench;
mod figures;

use cymatic_files::Text;
use cymatic_instruments::library;
use cymatic_lattice::{
    Body, Feedback, HeldTool, Instrument, Mapping, Mic, Point, Tension, ToolKind,
};
use fastrand::Rng;

use crate::{Feel, Rig};
use bench::{Bench, Moment, Player, STEPS, Stick, USUAL, router};

/// Of a stick that is known to be weak.
const CAP: f64 = 0.6;

/// A tool named `tool` on strings of 21 cells, which are quick to run.
fn small(kind: ToolKind, strings: usize, tension: f64) -> Instrument {
    let (mut instrument, mut points) = (Instrument::default(), Vec::new());
    instrument.rate = 8000;
    for name in (0..strings).map(|index| format!("string{index}")) {
        let mut string = Body::new(&name, &[21], Tension::Spring(tension));
        string.mass = 2e-4;
        instrument.bodies.push(string);
        points.push(Point::cell(&name, &[4]));
    }
    instrument.mics.push(Mic::new("mic", points[0].clone()));
    instrument.tools.push(HeldTool::new("tool", kind, points));
    instrument
}

/// Sends the tool's force to the stick at some gain.
fn felt_at(mut instrument: Instrument, gain: f64) -> Instrument {
    let mut feedback = Feedback::new("tool", "stick");
    feedback.gain = gain;
    instrument.feedback.push(feedback);
    instrument
}

/// A newly plugged stick, which has been taken to `from` and held there while the force ramps in.
fn ready(rig: Rig, instrument: &Instrument, stick: Stick, from: f64) -> Bench {
    let mut bench = Bench::new(&router(rig), instrument, stick, from + 0.05);
    bench.sweep([from + 0.05, from], 0.2);
    bench.sweep([from; 2], 0.2);
    bench
}

fn built_in(name: &str) -> Instrument {
    library::find(name).unwrap().instrument().clone()
}

/// The steps at which a push against the hand, which goes this way, loses most of itself at once.
fn slips(moments: &[Moment], way: f64) -> Vec<usize> {
    let against = |step: usize| -way * moments[step].push;
    let falls = |&step: &usize| against(step - 1) > 0.1 && against(step) < 0.4 * against(step - 1);
    (1..moments.len()).filter(falls).collect()
}

/// The push against the hand for each full travel, between two positions, by least squares.
fn slope(moments: &[Moment], [from, to]: [f64; 2]) -> f64 {
    let within = moments
        .iter()
        .take_while(|it| it.position < to)
        .filter(|it| it.position > from);
    let mean = |of: &dyn Fn(&Moment) -> f64| {
        within.clone().map(of).sum::<f64>() / within.clone().count() as f64
    };
    let middle = mean(&|it| it.position);
    -mean(&|it| (it.position - middle) * it.push) / mean(&|it| (it.position - middle).powi(2))
}

fn strongest(moments: &[Moment], part: impl Fn(&Moment) -> f64) -> f64 {
    moments.iter().map(|it| part(it).abs()).fold(0.0, f64::max)
}

fn swing(moments: &[Moment]) -> f64 {
    strongest(moments, |it| it.position - moments[0].position)
}

#[test]
fn a_slow_push_meets_a_force_in_line_with_the_strings_stiffness() {
    for (tension, bits) in [(800.0, 16), (1600.0, 16), (3000.0, 12), (1600.0, 8)] {
        let instrument = small(ToolKind::Pick, 1, tension);
        let mut bench = ready(Rig::default(), &instrument, Stick { bits, ..USUAL }, 0.45);
        let felt = slope(&bench.sweep([0.45, 0.65], 4.0), [0.505, 0.53]);
        // Two lengths of string pull side by side, and the pick itself gives a fifth of the way.
        let expected = CAP * 0.8 * 0.02 * tension * (1.0 / 4.0 + 1.0 / 16.0);
        let allowed = if bits == 8 { 0.15 } else { 0.05 };
        assert!(
            (felt / expected - 1.0).abs() < allowed,
            "{felt}, not {expected}, with {bits} bits"
        );
    }
}

#[test]
fn six_strings_give_six_detents_that_each_let_go_as_the_string_is_heard_to() {
    let coarse = Stick {
        bits: 8,
        report: 16,
        update: 8,
        delay: 0.02,
        block: 40,
        ..USUAL
    };
    let mut strum = built_in("strum");
    for (mic, point) in strum.mics.iter_mut().zip(&strum.tools[0].points) {
        (mic.point, mic.low_cut, mic.high_cut) = (point.clone(), 0.0, 0.0);
    }
    for stick in [USUAL, coarse] {
        let mut bench = ready(Rig::default(), &strum, stick, 0.02);
        assert_eq!(
            strongest_sample(&bench.sound),
            0.0,
            "it is set down in silence"
        );
        bench.sound.clear();
        let felt = slips(&bench.sweep([0.02, 1.0], 4.0), 1.0);
        assert_eq!(felt.len(), 6, "{stick:?}");
        for (string, felt) in felt.into_iter().enumerate() {
            let speeds = Vec::from_iter(bench.sound.iter().skip(string).step_by(6).copied());
            let loud = 0.3 * strongest_sample(&speeds);
            let heard =
                speeds.iter().position(|speed| speed.abs() > loud).unwrap() * STEPS / 48_000;
            assert!(
                felt.abs_diff(heard) <= stick.update,
                "{felt}, heard at {heard}, {stick:?}"
            );
        }
        let back = bench.sweep([1.0, 0.0], 0.7);
        let resisted = back
            .iter()
            .filter(|it| it.push > 0.15)
            .map(|it| (7.0 * it.position).ceil() as usize);
        let resisted = Vec::from_iter(resisted);
        assert!(
            (1..=6).all(|string| resisted.contains(&string)),
            "{stick:?}"
        );
    }
}

fn strongest_sample(sound: &[f32]) -> f32 {
    sound
        .iter()
        .fold(0.0, |peak, sample| sample.abs().max(peak))
}

#[test]
fn a_bow_grips_and_then_slides_harder_for_a_harder_press_and_a_still_one_lets_go() {
    let mut instrument = built_in("bowed-string");
    let [light, firm] = [0.25, 0.5].map(|press| {
        cymatic_lattice::Numbers::set_number(&mut instrument.tools[0], "press", press);
        let mut bench = ready(Rig::default(), &instrument, USUAL, 0.1);
        let stroke = bench.sweep([0.1, 0.8], 1.5);
        let (grip, sliding) = (strongest(&stroke, |it| it.push), stroke[stroke.len() - 1]);
        assert!(
            grip > -1.15 * sliding.push && sliding.vibration > 0.01,
            "{grip} {}",
            sliding.push
        );
        let still = bench.sweep([0.8; 2], 1.5);
        assert!(strongest(&still[2800..], |it| it.push.abs() + it.vibration) < 0.02);
        -sliding.push
    });
    // The friction is 0.3 of a force of 3 N times the press.
    assert!(
        ((firm - light) / (CAP * 0.9 * 0.25) - 1.0).abs() < 0.05,
        "{light} {firm}"
    );
}

#[test]
fn a_skin_gives_under_the_hand_and_throws_it_back() {
    let mut bench = ready(Rig::default(), &built_in("hand-drum"), USUAL, 0.5);
    let press = bench.sweep([0.5, 0.9], 2.0);
    let approach = &press[..press.partition_point(|it| it.position < 0.69)];
    assert!(strongest(approach, |it| it.push) < 0.03);
    // The grip of 30 N/m is far softer than the skin.
    assert!((slope(&press, [0.72, 0.8]) / (CAP * 30.0 * 0.2) - 1.0).abs() < 0.1);
    let thrown = bench.run(1.0, |_| Player::LetsGo);
    assert!(thrown[400].position < 0.7 && swing(&thrown[1600..]) == 0.0);
}

#[test]
fn a_gamepad_rumbles_at_each_string_and_is_still_while_it_holds_one() {
    let pad = Stick {
        feel: Feel::Rumble,
        strength: 0.0,
        bits: 8,
        report: 16,
        update: 16,
        ..USUAL
    };
    let mut bench = ready(Rig::default(), &built_in("strum"), pad, 0.02);
    let sweep = bench.sweep([0.02, 1.0], 3.0);
    let starts = sweep
        .windows(2)
        .filter(|it| it[0].vibration < 0.06 && it[1].vibration >= 0.06);
    let starts = Vec::from_iter(starts.map(|it| (7.0 * it[0].position) as usize));
    assert!((1..=6).all(|string| starts.contains(&string)), "{starts:?}");
    assert_eq!(strongest(&sweep, |it| it.push), 0.0);
    bench.sweep([1.0, 0.845], 1.0);
    assert_eq!(
        strongest(&bench.sweep([0.845; 2], 1.0)[1400..], |it| it.vibration),
        0.0
    );
}

#[test]
fn the_push_opposes_the_hand_however_the_axis_is_turned_round() {
    let rig = |text: &str| {
        Rig::parse(&Text::new(
            "rig",
            &format!("[[device]]\nname = \"Stick\"\n{text}"),
        ))
        .unwrap()
    };
    let backwards = "[[device.control]]\nname = \"x\"\nmin = 1\nmax = 0";
    for (text, invert, range, strength) in [
        ("", true, None, 5.0),
        ("", false, Some([1.0, 0.0]), 5.0),
        (backwards, false, None, 5.0),
        (backwards, true, Some([0.9, 0.1]), 5.0),
        ("force_reversed = true", false, None, -5.0),
    ] {
        let mut instrument = small(ToolKind::Pick, 1, 1600.0);
        let mut mapping = Mapping::new("stick.x", "tool.position");
        (mapping.invert, mapping.range) = (invert, range);
        instrument.mappings.push(mapping);
        let mut bench = ready(rig(text), &instrument, Stick { strength, ..USUAL }, 0.4);
        assert_eq!(
            slips(&bench.sweep([0.4, 0.7], 1.5), strength.signum()).len(),
            1,
            "{text}"
        );
    }
}

#[test]
fn a_tool_on_another_axis_or_read_by_speed_never_pushes() {
    let mut by_speed = Mapping::new("stick.x", "tool.position");
    by_speed.reads = cymatic_lattice::Reads::Speed;
    for mapping in [Mapping::new("stick.y", "tool.position"), by_speed] {
        let mut instrument = small(ToolKind::Bow, 1, 1600.0);
        instrument.mappings.push(mapping);
        instrument.feedback.push(Feedback::new("mic", "stick"));
        instrument.feedback[0].gain = 80.0;
        let mut bench = ready(Rig::default(), &instrument, USUAL, 0.1);
        assert_eq!(strongest(&bench.sweep([0.1, 0.9], 0.5), |it| it.push), 0.0);
    }
}

/// From `low` to `high` by ratios, with a tenth of the draws at each end.
fn between(random: &mut Rng, low: f64, high: f64) -> f64 {
    low * (high / low).powf((1.25 * random.f64() - 0.125).clamp(0.0, 1.0))
}

#[test]
fn in_a_thousand_cases_a_stick_that_is_let_go_rests_within_a_second_and_keeps_under_the_cap() {
    let (router, mut slowest) = (router(Rig::default()), 0);
    for seed in 0..1000 {
        let random = &mut Rng::with_seed(seed);
        let stick = Stick {
            mass: between(random, 0.05, 0.5),
            damping: between(random, 0.1, 0.5),
            friction: between(random, 0.02, 0.1),
            strength: between(random, 3.0, 10.0),
            bits: random.u32(8..=16),
            delay: between(random, 0.002, 0.02),
            report: 2 << random.u8(..4),
            update: 4 << random.u8(..2),
            block: 8 << random.u8(..3),
            feel: Feel::Force,
        };
        let kind = ToolKind::WORDS[seed as usize % 3].1;
        let strings = if kind == ToolKind::Pick { 6 } else { 1 };
        let instrument = felt_at(small(kind, strings, 1600.0), random.f64() * 24.0 - 6.0);
        let from = 0.65 * random.f64();
        let to = kind
            .meets(0, strings)
            .filter(|_| strings == 1)
            .map_or(random.f64(), |skin| skin + 0.3 * random.f64());
        let (seconds, speed) = Some(between(random, 0.15, 0.5))
            .map(|it| (it, (to - from) / it))
            .unwrap();
        let mut bench = Bench::new(&router, &instrument, stick, from);
        let mut moments = bench.sweep([from; 2], 0.2);
        // It is let go in mid-stroke, or a little after.
        moments.extend(bench.run(seconds * between(random, 0.5, 1.3), |time| {
            match time < seconds {
                true => Player::Holds(from + speed * time, speed),
                false => Player::Holds(to, 0.0),
            }
        }));
        let free = bench.run(1.3, |_| Player::LetsGo);
        let end = free[free.len() - 1].position;
        slowest = slowest.max(
            free.iter()
                .rposition(|it| (it.position - end).abs() > 0.002)
                .unwrap_or(0),
        );
        assert!(
            swing(&free[STEPS..]) < 0.002,
            "seed {seed}: {kind:?} on {stick:?}"
        );
        assert_eq!(free[free.len() - 1].vibration, 0.0, "seed {seed}");
        moments.extend(free);
        assert!(
            strongest(&moments, |it| it.push.abs() + it.vibration) <= CAP + 1e-6,
            "seed {seed}"
        );
    }
    println!("the slowest rested after {} ms", 1000 * slowest / STEPS);
}

#[test]
fn a_stick_that_is_far_later_than_the_rig_says_stops_shaking_and_a_hand_brings_its_force_back() {
    for (&(_, kind), delay) in ToolKind::WORDS
        .iter()
        .cycle()
        .zip([0.03, 0.05, 0.08, 0.08, 0.03, 0.05])
    {
        let wild = Stick {
            mass: 0.05,
            strength: 10.0,
            delay,
            ..USUAL
        };
        let instrument = felt_at(small(kind, 6, 1600.0), 6.0);
        let mut bench = ready(Rig::default(), &instrument, wild, 0.3);
        bench.sweep([0.3, 0.75], 0.3);
        // It may have 36 turns to go, if it shook in the hand too.
        let free = bench.run(8.0, |_| Player::LetsGo);
        assert!(
            swing(&free[7 * STEPS..]) < 0.002,
            "{kind:?}, {delay} s late"
        );
        bench.sweep([free[free.len() - 1].position, 0.1], 1.0);
        assert!(
            strongest(&bench.sweep([0.1, 0.9], 1.0), |it| it.push) > 0.05,
            "{kind:?}, {delay} s late"
        );
    }
}

#[test]
fn a_long_fast_strum_keeps_its_detents_nearly_all_the_time() {
    let mut bench = ready(
        Rig::default(),
        &small(ToolKind::Pick, 6, 1600.0),
        USUAL,
        0.05,
    );
    let turn = 2.0 * std::f64::consts::TAU;
    let strum = |time: f64| {
        Player::Holds(
            0.5 - 0.45 * (turn * time).cos(),
            0.45 * turn * (turn * time).sin(),
        )
    };
    let strokes = bench.run(15.0, strum);
    let felt = strokes
        .chunks(STEPS / 4)
        .filter(|stroke| strongest(stroke, |it| it.push) > 0.3);
    assert!(felt.count() >= 56);
}
