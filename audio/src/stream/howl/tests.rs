//! The guard in a simulated room.

use std::f32::consts::TAU;

use super::*;
use crate::signal::{Chain, Pace, Source};
use crate::{Format, Renderer};

const RATE: usize = 48_000;
const MONO: Layout = Layout {
    rate: RATE as u32,
    channels: 1,
};

/// Half the input, and modes at these frequencies that ring for a second.
struct Effect(Vec<(f32, [f32; 2])>);

impl Renderer for Effect {
    fn format(&self) -> Format {
        Format {
            rate: MONO.rate,
            inputs: 1,
            outputs: 1,
            latency: 0,
        }
    }

    fn render(&mut self, input: &[f32], output: &mut [f32]) {
        let loss = 7.0 / RATE as f32;
        for (output, input) in output.iter_mut().zip(input) {
            *output = 0.5 * input;
            for (hz, [speed, place]) in &mut self.0 {
                let turn = TAU * *hz / RATE as f32;
                *speed += 2.0 * loss * (2.0 * input - *speed) - turn * *place;
                *place += turn * *speed;
                *output += *speed;
            }
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct Room {
    /// From the speaker to the microphone.
    gain: f32,
    seconds: f32,
    /// Reflections over the next 120 ms, which together are about as strong as the direct sound.
    echoes: usize,
    clips: bool,
    modes: usize,
}

#[derive(Debug, Default)]
struct Outcome {
    /// When the sound was first full, and when each howl was caught.
    full: Option<f32>,
    caught: Vec<f32>,
    was_cut: bool,
    last_peak: f32,
    /// The noise that the guard added where no sound lay over it, in dBFS, A-weighted.
    exposed: f32,
}

impl Room {
    fn play(self, music: impl ExactSizeIterator<Item = f32>) -> Outcome {
        let mut random = fastrand::Rng::with_seed(self.seconds.to_bits().into());
        let delay = (self.seconds * RATE as f32) as usize;
        let mut paths = vec![(delay, self.gain)];
        for _ in 0..self.echoes {
            let (late, size) = (random.f32(), 2.0 * random.f32() - 1.0);
            let gain = 3.5 * size * (-2.0 * late).exp() / (self.echoes as f32).sqrt();
            paths.push((delay + (late * 5760.0) as usize, gain * self.gain));
        }
        let modes = (0..self.modes).map(|_| (90.0 * 40f32.powf(random.f32()), [0.0; 2]));
        let source = Source {
            layout: MONO,
            pace: Pace::Stored,
        };
        let mut chain = Chain::new(Effect(modes.collect()), Some(source), MONO, true);
        let ((mut marker, mut judge), mut outcome) = (guard(MONO, MONO.rate), Outcome::default());
        let mut limiter_gain = 1f32;
        let (frames, mut music) = (music.len(), music);
        let (mut played, mut read) = (Vec::new(), 0usize);
        let mut unmarked = Vec::new();
        let (mut low, mut lower) = (0.0, 0.0);
        while played.len() < frames {
            let mut block = vec![0.0; 64];
            chain.process(&mut block, &mut |input| {
                for sample in input.iter_mut() {
                    let heard = paths.iter().filter_map(|(delay, gain)| {
                        Some(gain * played.get(read.checked_sub(*delay)?)?)
                    });
                    // A speaker passes from about 60 Hz to 8 kHz.
                    low += (heard.sum::<f32>() - low) * 0.65;
                    lower += (low - lower) * 0.008;
                    *sample = low - lower + music.next().unwrap_or(0.0);
                    if self.clips {
                        *sample = sample.clamp(-1.0, 1.0);
                    }
                    read += 1;
                }
                marker.hear(input);
            });
            let (sound, cut) = (block.clone(), marker.cut);
            marker.pass(&mut block, MONO);
            let gain = |at: f32| 1.0 - cut - (marker.cut - cut) * at / 64.0;
            unmarked.extend(
                (1..)
                    .zip(sound)
                    .map(|(at, sample)| sample * gain(at as f32)),
            );
            played.extend(block);
            limiter_gain = limiter_gain.min(chain.least_gain());
            if played.len() % 960 == 0 {
                let now = played.len() as f32 / RATE as f32;
                let caught = judge.watch(std::mem::replace(&mut limiter_gain, 1.0));
                outcome.caught.extend(caught.map(|_| now));
                outcome.was_cut |= marker.orders.cut.get() > 0.0;
                outcome.full = outcome
                    .full
                    .or((marker.orders.mark.get() > 0.0).then_some(now));
            }
        }
        outcome.last_peak = peak(&played[frames - RATE / 2..]);
        outcome.exposed = exposed(&unmarked, &played);
        outcome
    }
}

/// The power of the last 2.7 s in each octave, from the one that ends at 47 Hz.
fn octaves(samples: &[f32]) -> [f32; 10] {
    const SIZE: usize = 1 << 17;
    let last = samples[samples.len() - SIZE..].iter().enumerate();
    let tapered = last.map(|(at, sample)| sample * spectrum::hann(at, SIZE) / SIZE as f32);
    let bins = spectrum::spectrum(&mut realfft::RealFftPlanner::new(), tapered, SIZE);
    let power = |bin: &realfft::num_complex::Complex32| bin.norm_sqr() * 16.0 / 3.0;
    std::array::from_fn(|octave| bins[64 << octave..128 << octave].iter().map(power).sum())
}

/// A mark is exposed unless the sound is 10 dB over it in its octave, or 30 dB in one beside it.
fn exposed(unmarked: &[f32], played: &[f32]) -> f32 {
    let mark = Vec::from_iter(played.iter().zip(unmarked).map(|(all, sound)| all - sound));
    let (mark, sound) = (octaves(&mark), octaves(unmarked));
    let is_exposed = |&octave: &usize| {
        let beside = sound[octave.saturating_sub(1)].max(sound[(octave + 1).min(9)]);
        mark[octave] > (0.1 * sound[octave]).max(0.001 * beside)
    };
    const A_WEIGHTS: [f32; 10] = [-38.0, -25.0, -15.0, -8.0, -3.0, 0.0, 1.0, 1.0, -1.0, -7.0];
    let weighted = |octave: usize| mark[octave] * 10f32.powf(A_WEIGHTS[octave] / 10.0);
    10.0 * (0..10)
        .filter(is_exposed)
        .map(weighted)
        .sum::<f32>()
        .log10()
}

fn hiss(seconds: usize) -> impl ExactSizeIterator<Item = f32> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..seconds * RATE).map(move |_| 2e-3 * (random.f32() - 0.5))
}

#[test]
fn a_howl_is_ducked_in_a_noisy_room_too() {
    for (seconds, echoes, modes) in [
        (0.006, 12, 12),
        (0.023, 0, 12),
        (0.023, 12, 0),
        (0.09, 12, 12),
    ] {
        let room = Room {
            gain: 3.0,
            seconds,
            echoes,
            clips: false,
            modes,
        };
        // Noise at -35 dBFS.
        let outcome = room.play(hiss(3).map(|hiss| 30.0 * hiss));
        let taken = outcome.caught.first().zip(outcome.full).map(|(a, b)| a - b);
        println!("{room:?}: {taken:.2?}");
        assert!(
            taken.is_some_and(|seconds| seconds < 1.0),
            "{room:?}: {outcome:?}"
        );
    }
}

#[test]
fn a_howl_is_ducked_within_a_second_of_filling_the_output() {
    let mut faults = Vec::new();
    for gain in [3.0, 6.0, 16.0] {
        for seconds in [0.006, 0.023, 0.09] {
            for (echoes, clips, modes) in (0..8).map(|n| (n % 2 * 12, n & 2 > 0, n / 4 * 12)) {
                let room = Room {
                    gain,
                    seconds,
                    echoes,
                    clips,
                    modes,
                };
                // The known limit: pure noise at the rails leaves no trace of any mark.
                if (gain, seconds, echoes, clips, modes) == (16.0, 0.09, 0, true, 0) {
                    continue;
                }
                let outcome = room.play(hiss(5));
                let taken = outcome.caught.first().zip(outcome.full).map(|(a, b)| a - b);
                println!("{room:?} {taken:.2?}");
                if !(taken.is_some_and(|seconds| seconds < 1.0) && outcome.last_peak < 0.06) {
                    faults.push(format!("{room:?}: {taken:?} {outcome:?}"));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn loud_music_is_left_alone_though_the_microphone_hears_the_speakers() {
    let tone = |hz: f64, time: f64| (std::f64::consts::TAU * hz * time).sin();
    let pieces: [&dyn Fn(f64) -> f64; 7] = [
        &|time| tone(1000.0, time),
        &|time| tone(55.0, time),
        &|time| tone(440.0, time + 2e-4 * tone(5.5, time)) * (0.95 + 0.05 * tone(5.5, time)),
        &|time| (tone(220.0, time) + tone(277.2, time) + tone(329.6, time)) / 3.0,
        &|time| tone(660.0, time) * (6.0 * (time % 2.0 - 1.0)).exp().min(1.0),
        &|time| tone(196.0, time) * (-3.0 * (time % 0.25)).exp(),
        // A quick tune in a dark tone.
        &|time| {
            let hz = 110.0 * 1.26f64.powi((time * 6.0) as i32 * 5 % 7);
            let partials = (1..12).map(|n| tone(hz * f64::from(n), time) / f64::from(n * n));
            partials.sum::<f64>() * tone(3.0, time).abs()
        },
    ];
    for (index, piece) in pieces.iter().enumerate() {
        for (level, gain) in [(0.99, 0.0), (4.0, 0.0), (0.9, 0.1)] {
            let room = Room {
                gain,
                seconds: 0.02,
                echoes: 0,
                clips: false,
                modes: 4,
            };
            let music = hiss(5).enumerate();
            let music = music.map(|(n, hiss)| hiss + level * piece(n as f64 / RATE as f64) as f32);
            let outcome = room.play(music);
            println!(
                "piece {index} at {level}: {:.0} dBFS exposed",
                outcome.exposed
            );
            assert!(
                outcome.full.is_some() && !outcome.was_cut && outcome.exposed < -75.0,
                "piece {index} at {level} in {room:?}: {outcome:?}"
            );
        }
    }
}

#[test]
fn sound_that_is_not_full_is_not_touched() {
    let (mut marker, mut judge) = guard(MONO, MONO.rate);
    for _ in 0..100 {
        let mut block = [0.6; 960];
        marker.hear(&block);
        marker.pass(&mut block, MONO);
        judge.watch(1.0);
        assert!(block.iter().all(|&sample| sample == 0.6));
    }
}
