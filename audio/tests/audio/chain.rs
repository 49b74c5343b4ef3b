//! The limiter, the resampler and the offline loop.

use std::cell::Cell;

use cymatic_audio::{
    CEILING, Error, Length, RenderOptions, Renderer, Sound, SoundReader, decibels, render,
    render_to_file,
};

use crate::{LATENCY, largest_difference, peak, signal, sine};

const RATES: [u32; 6] = [44_100, 48_000, 88_200, 96_000, 176_400, 192_000];

fn rendered(renderer: impl Renderer, options: RenderOptions) -> Vec<f32> {
    let mut samples = Vec::new();
    render(renderer, options, |block| {
        samples.extend_from_slice(block);
        Ok(())
    })
    .unwrap();
    samples
}

fn at(rate: u32, seconds: f64) -> RenderOptions {
    let mut options = RenderOptions::new(Length::Seconds(seconds));
    options.rate = Some(rate);
    options
}

#[test]
fn quiet_sound_is_untouched_before_and_after_a_loud_burst() {
    let sound = |n: u64, _| {
        sine(331.0, n, 48_000)
            * if (9600..9700).contains(&n) {
                30.0
            } else {
                0.89
            }
    };
    let output = rendered(signal(48_000, sound), at(48_000, 1.5));
    for n in (0..9600 - 128).chain(48_000..72_000) {
        assert_eq!(output[n as usize], sound(n, 0.0), "frame {n}");
    }
}

#[test]
fn the_ceiling_holds_at_every_rate_whatever_comes() {
    assert!(decibels(CEILING) <= -1.0);
    for rate in RATES {
        let mut random = fastrand::Rng::with_seed(rate.into());
        let wild = |n: u64, _| match (n / 2000 % 4, random.u32(..500)) {
            _ if n > 24_000 => 0.5 * sine(440.0, n, 48_000),
            (0, _) => {
                if n % 6 < 3 {
                    0.89
                } else {
                    -0.89
                }
            }
            (_, 0) => [f32::NAN, f32::INFINITY, f32::MAX, -1e20, 1e-42][random.usize(..5)],
            (part, _) => (random.f32() - 0.5) * 10f32.powi(part as i32),
        };
        let output = rendered(signal(48_000, wild), at(rate, 1.5));
        assert!(
            output.iter().all(|sample| sample.abs() <= CEILING),
            "at {rate}"
        );
        assert!(
            (peak(&output[output.len() - 1000..]) - 0.5).abs() < 1e-3,
            "no recovery at {rate}"
        );
    }
}

#[test]
fn a_loud_low_note_is_turned_down_and_not_clipped() {
    let output = rendered(
        signal(48_000, |n, _| 5.0 * sine(30.0, n, 48_000)),
        at(48_000, 1.0),
    );
    let clean: Vec<f32> = (4800..48_000)
        .map(|n| CEILING * sine(30.0, n, 48_000))
        .collect();
    assert!(decibels(largest_difference(&output[4800..], &clean)) < -90.0);
}

#[test]
fn the_whole_delay_is_at_most_128_samples() {
    for rate in RATES {
        let frames = Cell::new(0);
        let counter = |n, _| {
            frames.set(n + 1);
            0.0
        };
        let output = rendered(signal(48_000, counter), at(rate, 0.1));
        let delay = frames.get() as f64 * f64::from(rate) / 48_000.0 - output.len() as f64;
        assert!(
            (LATENCY as f64..=128.0).contains(&delay),
            "{delay} samples at {rate}"
        );
    }
}

#[test]
fn resampling_keeps_pitch_level_and_time() {
    for (rate, hz) in RATES
        .into_iter()
        .flat_map(|rate| [(rate, 100.0), (rate, 18_000.0)])
    {
        let output = rendered(
            signal(48_000, |n, _| 0.5 * sine(hz, n, 48_000)),
            at(rate, 0.1),
        );
        let expected: Vec<f32> = (0..u64::from(rate) / 10)
            .map(|n| 0.5 * sine(hz, n, rate))
            .collect();
        assert_eq!(output.len(), expected.len());
        let error = decibels(largest_difference(&output[300..], &expected[300..]));
        assert!(error < -85.0, "{error} dB for {hz} Hz at {rate}");
    }
}

#[test]
fn what_a_lower_rate_cannot_hold_is_removed() {
    let samples = (0..19_200).map(|n| sine(22_200.0, n, 192_000)).collect();
    let lower = Sound {
        rate: 192_000,
        channels: 1,
        samples,
    }
    .resampled(44_100);
    assert!(decibels(peak(&lower.samples[200..4200])) < -85.0);
}

#[test]
fn input_at_another_rate_arrives_in_time_and_in_full() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("in.wav");
    // A second of silence must not pass for the end.
    let sound = |n, rate| {
        if n < u64::from(rate) {
            0.0
        } else {
            0.5 * sine(500.0, n, rate)
        }
    };
    Sound {
        rate: 11_025,
        channels: 2,
        samples: (0..22_050).flat_map(|n| [sound(n, 11_025); 2]).collect(),
    }
    .save(&path)
    .unwrap();
    let mut options = RenderOptions::new(Length::Tail {
        after: 0.0,
        at_most: 5.0,
    });
    options.input = Some(SoundReader::open(&path).unwrap());
    let output = rendered(signal(48_000, |_, input| input), options);
    assert!(
        (96_000..106_000).contains(&output.len()),
        "{}",
        output.len()
    );
    let expected: Vec<f32> = (49_000..95_000).map(|n| sound(n, 48_000)).collect();
    assert!(largest_difference(&output[49_000..], &expected) < 1e-4);
}

#[test]
fn a_tail_runs_to_90_db_down_and_an_endless_one_fades() {
    let tail = || {
        RenderOptions::new(Length::Tail {
            after: 0.0,
            at_most: 3.0,
        })
    };
    let dying = |n, _| 0.5 * sine(440.0, n, 48_000) * 1e-3f32.powf(n as f32 / 48_000.0);
    let seconds = rendered(signal(48_000, dying), tail()).len() as f64 / 48_000.0;
    assert!((1.5..1.7).contains(&seconds), "{seconds}");
    let endless = rendered(signal(48_000, |_, _| 0.5), tail());
    assert_eq!(
        (endless.len(), endless[130_000], endless[143_999]),
        (144_000, 0.5, 0.0)
    );
}

#[test]
fn a_cancelled_render_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.wav");
    std::fs::write(&path, "old").unwrap();
    let result = render_to_file(
        signal(48_000, |_, _| 0.1),
        at(48_000, 9.0),
        &path,
        |seconds| seconds < 1.0,
    );
    assert!(matches!(result, Err(Error::Cancelled)));
    assert_eq!(std::fs::read(&path).unwrap(), b"old");
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}
