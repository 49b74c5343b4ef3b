//! Force from tap to motor, on a simulated clock.

use std::f32::consts::TAU;
use std::sync::Arc;

use assert_no_alloc::{AllocDisabler, assert_no_alloc};
use cymatic_lattice::Id;

use super::pump::Shaper;
use super::{Force, Hand, Lanes, Limits, Route, Source, Tap};
use crate::Feel;
use crate::rig::Shaker;

#[global_allocator]
static ALLOCATOR: AllocDisabler = AllocDisabler;

const RATE: f32 = 48_000.0;

fn lanes() -> Arc<Lanes> {
    let route = Route {
        signal: Id::of("mic"),
        source: Source::Mic,
        role: Id::of("stick"),
        gain: 1.0,
    };
    let lanes = Lanes::new();
    lanes.route(&[route], RATE as u32);
    Arc::new(lanes)
}

fn sine(hz: f32, peak: f32) -> impl Fn(f32) -> f32 + Copy {
    move |time| peak * (TAU * hz * time).sin()
}

/// The force each millisecond for two seconds. Each block is made at its first sample's time,
/// for as long as the signal lasts.
fn feel(feel: Feel, block: usize, signal: impl Fn(f32) -> Option<f32>) -> Vec<Force> {
    let lanes = lanes();
    let (mut tap, mut shaper) = (Tap::new(lanes.clone(), &[]), Shaper::new(&lanes, feel));
    let mut made = 0;
    let tick = |millisecond: usize| {
        while made <= millisecond * 48 {
            let times = (made..made + block).map(|frame| frame as f32 / RATE);
            if let Some(samples) = times.map(&signal).collect::<Option<Vec<_>>>() {
                tap.listen(Id::of("mic"), 0, &samples);
                tap.finish(&mut vec![0.0; block], 1);
            }
            made += block;
        }
        shaper.next(
            &lanes,
            (Id::of("stick"), Limits::default()),
            Hand::default(),
            0.001,
            0.001,
        )
    };
    (0..2000).map(tick).collect()
}

fn peak(forces: &[Force], part: fn(&Force) -> f32) -> f32 {
    forces
        .iter()
        .map(part)
        .fold(0.0, |peak, x| x.abs().max(peak))
}

#[test]
fn the_push_is_the_low_band_within_three_milliseconds_at_any_block_size() {
    let (low, high) = (sine(20.0, 0.3), sine(2000.0, 0.2));
    for block in [32, 128, 1000, 4096] {
        let forces = feel(Feel::Force, block, |time| Some(low(time) + high(time)));
        let error = |lag: f32| {
            let errors = (1000..2000).map(|i| forces[i].push - low((i as f32 - lag) / 1000.0));
            errors.fold(0.0, |worst: f32, error| worst.max(error.abs()))
        };
        let best = (0..12)
            .map(|lag| error(lag as f32 / 4.0))
            .fold(1.0, f32::min);
        assert!(best < 0.02, "off by {best} with blocks of {block}");
        let vibration = forces[1500].vibration;
        assert!((vibration - 0.2).abs() < 0.01, "vibration {vibration}");
    }
}

#[test]
fn rumble_is_the_envelope_of_everything() {
    let forces = feel(Feel::Rumble, 128, |time| Some(sine(90.0, 0.4)(time)));
    assert_eq!(peak(&forces, |force| force.push), 0.0);
    assert!((forces[1500].vibration - 0.4).abs() < 0.03);
}

#[test]
fn force_ramps_in_and_keeps_within_its_cap_and_slew() {
    let limits = Limits::default();
    let forces = feel(Feel::Force, 128, |time| {
        Some(50.0 * sine(30.0, 1.0)(time).signum())
    });
    assert!(peak(&forces[..30], |force| force.push) <= 0.11 * limits.cap);
    assert_eq!(peak(&forces, |force| force.push), limits.cap);
    assert!(peak(&forces, |force| force.push.abs() + force.vibration) <= limits.cap + 1e-6);
    for pair in forces.windows(2) {
        assert!((pair[1].push - pair[0].push).abs() <= limits.slew * 0.001 + 1e-6);
    }
}

#[test]
fn silence_a_stall_or_nonsense_ends_in_exactly_zero() {
    for after in [Some(0.0), None, Some(f32::NAN)] {
        let signal = |time: f32| if time < 1.0 { Some(0.5) } else { after };
        let forces = feel(Feel::Force, 128, signal);
        assert!(forces[900].push > 0.49);
        assert!(
            forces[1100..]
                .iter()
                .all(|force| *force == Force::default())
        );
    }
}

#[test]
fn force_ramps_in_again_after_a_stall() {
    let signal = |time| (!(0.8..1.0).contains(&time)).then_some(0.5);
    let forces = feel(Feel::Force, 128, signal);
    assert!(peak(&forces[950..1030], |force| force.push) < 0.06);
    assert!(forces[1400].push > 0.49);
}

#[test]
fn a_shaker_gets_its_mic_sample_for_sample_with_no_allocation() {
    let shaker = Shaker {
        role: Id::of("stick"),
        channels: vec![3, 4, 9],
        cap: 0.5,
    };
    let mut tap = Tap::new(lanes(), &[shaker]);
    let mic: Vec<_> = (0..64).map(|i| i as f32 / 80.0).collect();
    let mut output = [0.25; 4 * 64];
    for block in 0..400 {
        assert_no_alloc(|| {
            tap.listen(Id::of("other"), 0, &[1.0; 64]);
            tap.listen(Id::of("mic"), 0, &mic[..40]);
            tap.listen(Id::of("mic"), 40, &mic[40..]);
            tap.finish(&mut output, 4);
        });
        assert!(block > 0 || output[4 * 63 + 2] < 0.01, "it ramps in");
    }
    for (frame, sample) in output.chunks(4).zip(mic) {
        assert_eq!(frame, [0.25, 0.25, sample.min(0.5), sample.min(0.5)]);
    }
}

#[test]
fn a_slow_motor_feels_what_it_cannot_follow_as_vibration_and_not_as_a_slow_push() {
    let (lanes, signal) = (lanes(), sine(103.0, 0.4));
    let (mut tap, mut shaper) = (
        Tap::new(lanes.clone(), &[]),
        Shaper::new(&lanes, Feel::Force),
    );
    let update = |block: usize| {
        let frames = 480 * block..480 * (block + 1);
        let samples: Vec<_> = frames.map(|frame| signal(frame as f32 / RATE)).collect();
        tap.listen(Id::of("mic"), 0, &samples);
        tap.finish(&mut [0.0; 480], 1);
        shaper.next(
            &lanes,
            (Id::of("stick"), Limits::default()),
            Hand::default(),
            0.01,
            0.01,
        )
    };
    let forces: Vec<_> = (0..200).map(update).collect();
    // Sampled 100 times a second, 103 Hz would swing the hand at 3 Hz.
    assert!(peak(&forces[100..], |force| force.push) < 0.04);
    assert!((forces[150].vibration - 0.4).abs() < 0.03);
}
