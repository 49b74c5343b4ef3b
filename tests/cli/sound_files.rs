//! The kinds of sound file that are read and written, through an effect that changes nothing.

use cymatic_audio::{Sound, SoundReader};

use crate::hearing::{amplitude, between, largest_difference, peak};
use crate::studio::Studio;

/// Samples of 0.2 s of 440 Hz.
pub(crate) const TONES: [&str; 15] = [
    "alac.caf",
    "alac.m4a",
    "index-first.m4a",
    "opus.mp4",
    "piped.aiff",
    "piped.caf",
    "piped.w64",
    "piped.webm",
    "tone.caf",
    "tone.m4a",
    "tone.opus",
    "tone.w64",
    "tone.webm",
    "tone.aac",
    "vorbis.webm",
];

/// A studio with `thru.toml` and these samples of sound.
pub(crate) fn studio_with(samples: &[&str]) -> Studio {
    let studio = Studio::new();
    for name in samples.iter().chain(&["thru.toml"]) {
        studio.copy_sample(&format!("sound/{name}"));
    }
    studio
}

fn tone(rate: u32, frames: usize, level: f64) -> Vec<f32> {
    let phase = |frame: usize| std::f64::consts::TAU * 440.0 * frame as f64 / f64::from(rate);
    (0..frames)
        .map(|frame| (level * phase(frame).sin()) as f32)
        .collect()
}

#[test]
fn each_kind_of_file_gives_its_tone_on_time() {
    let studio = studio_with(&TONES);
    for name in TONES {
        let sound = studio.sound(name);
        // Bare AAC does not say how late it is, nor these WebM files how much they are padded.
        let (late, padding) = match name {
            "tone.aac" => (1024, 0.04),
            "piped.webm" | "vorbis.webm" => (0, 0.025),
            // WebM gives its length in milliseconds.
            "tone.webm" => (0, 0.002),
            _ => (0, 0.0001),
        };
        assert!(
            (0.1999..0.2 + padding).contains(&sound.seconds()),
            "{name}: {}",
            sound.seconds()
        );
        let expected = tone(sound.rate, sound.frames(), 0.125);
        let middle = sound.rate as usize / 20..sound.rate as usize * 3 / 20;
        let error = largest_difference(&sound.samples[late..][middle.clone()], &expected[middle]);
        assert!(error < 0.015, "{name}: {error}");
        let heard = between(
            &studio.render(&format!("thru.toml --input {name}")),
            0.05,
            0.15,
        );
        assert!(
            (amplitude(&heard, 44_100, 440.0) - 0.125).abs() < 0.005,
            "{name}"
        );
    }
}

#[test]
fn surround_opus_has_the_channels_in_the_order_of_a_wav_file() {
    let sound = studio_with(&["surround.opus"]).sound("surround.opus");
    for (channel, hz) in [300.0, 500.0, 700.0, 60.0, 900.0, 1100.0]
        .into_iter()
        .enumerate()
    {
        assert!(
            amplitude(&sound.channel(channel), 48_000, hz) > 0.07,
            "{hz} Hz"
        );
    }
}

#[test]
fn an_mp3_is_as_long_as_its_frames_whatever_its_header_says() {
    let studio = studio_with(&["vbr-piped.mp3", "joined.mp3"]);
    for (name, seconds) in [("vbr-piped.mp3", 10.03), ("joined.mp3", 2.06)] {
        let sound = studio.sound(name);
        assert!(
            (sound.seconds() - seconds).abs() < 0.01,
            "{name}: {}",
            sound.seconds()
        );
        let counted = SoundReader::open(studio.path(name)).unwrap().frames();
        assert_eq!(counted, Some(sound.frames() as u64));
        let render = studio.render(&format!("thru.toml --input {name}"));
        assert!(
            peak(&between(&render, seconds - 0.1, seconds)) > 0.01,
            "{name}"
        );
    }
}

#[test]
fn joined_files_play_in_turn_across_pictures_and_changes_of_rate() {
    let studio = Studio::new();
    let mut random = fastrand::Rng::with_seed(3);
    let picture = Vec::from_iter(std::iter::repeat_with(|| random.u8(..)).take(1 << 16));
    let tag = [b"ID3\x03\0\0\0\x04\0\0", &picture[..]].concat();
    for (kind, tag) in [("mp3", &tag[..]), ("ogg", &[]), ("flac", &[])] {
        let mut joined = Vec::new();
        let parts = [
            (44_100, 2, 440),
            (44_100, 2, 550),
            (32_000, 1, 660),
            (48_000, 2, 880),
        ];
        for (rate, channels, hz) in parts {
            studio.run(&format!(
                "sox -n -r {rate} -c {channels} part.{kind} synth 0.5 sine {hz} gain -12"
            ));
            joined.extend([tag, &studio.bytes(&format!("part.{kind}"))].concat());
        }
        studio.write("joined", joined);
        let sound = studio.sound("joined");
        assert!(
            (1.99..2.25).contains(&sound.seconds()),
            "{kind}: {}",
            sound.seconds()
        );
        assert!(peak(&sound.samples) < 0.3, "{kind}");
        for (start, (.., hz)) in [0.2, 0.7, 1.25, 1.8].into_iter().zip(parts) {
            let level = amplitude(&between(&sound, start, start + 0.15), 44_100, hz.into());
            assert!((level - 0.25).abs() < 0.02, "{kind} at {hz} Hz: {level}");
        }
    }
}

#[test]
fn a_wav_is_read_past_a_length_that_was_never_brought_up_to_date() {
    let studio = Studio::new();
    let long = studio.write_noise("long.wav", 8000, 1, 1.0);
    let short = studio.write_noise("short.wav", 8000, 1, 0.25);
    let (whole, start) = (studio.bytes("long.wav"), studio.bytes("short.wav"));
    studio.write("stale.wav", [&start, &whole[start.len()..]].concat());
    assert!(studio.sound("stale.wav") == long);
    studio.write("tagged.wav", [&start[..], b"ID3\x03", &whole].concat());
    assert!(studio.sound("tagged.wav") == short);
}

#[test]
fn twenty_four_bits_are_found_at_either_end_of_four_bytes() {
    let studio = studio_with(&["s24-in-4-bytes.wav"]);
    let low = studio.sound("s24-in-4-bytes.wav");
    assert!((peak(&low.samples) - 0.5).abs() < 1e-3);
    let mut bytes = studio.bytes("s24-in-4-bytes.wav");
    for sample in bytes[44..].chunks_exact_mut(4) {
        sample.copy_from_slice(&[0, sample[0], sample[1], sample[2]]);
    }
    studio.write("high.wav", bytes);
    assert!(studio.sound("high.wav") == low);
}

#[test]
fn damage_to_any_kind_gives_sound_or_an_error_that_names_the_file() {
    let (studio, mut random) = (studio_with(&TONES), fastrand::Rng::with_seed(2));
    for name in TONES {
        for _ in 0..20 {
            let mut bytes = studio.bytes(name);
            let reach = [120, bytes.len()][random.usize(..2)];
            for _ in 0..random.usize(1..4) {
                bytes[random.usize(..reach)] = [0, 255, random.u8(..)][random.usize(..3)];
            }
            bytes.truncate(random.usize(..4 * bytes.len()));
            studio.write("damaged", bytes);
            match Sound::load(studio.path("damaged")) {
                Ok(sound) => assert!(sound.frames() < 100_000, "{name}"),
                Err(error) => assert!(error.to_string().contains("damaged: "), "{error}"),
            }
        }
    }
}

#[test]
fn each_kind_and_depth_is_written_as_sox_reads_it() {
    let studio = Studio::new();
    let exact = studio.render("string.toml --seconds 0.3");
    for (flags, kind, bits) in [
        ("a.wav --bits 16", "wav", 16),
        ("a.wav --bits 24", "wav", 24),
        ("a.flac --bits 16", "flac", 16),
        ("a.FLAC", "flac", 24),
    ] {
        studio.run(&format!(
            "cymatic render string.toml --seconds 0.3 -o {flags}"
        ));
        let name = flags.split(' ').next().unwrap();
        let ask = |flag| {
            studio
                .run(&format!("sox --i {flag} {name}"))
                .out
                .trim()
                .to_owned()
        };
        assert_eq!(
            [ask("-t"), ask("-b"), ask("-s")],
            [kind, &bits.to_string(), "14400"]
        );
        studio.run(&format!("sox {name} -b 32 -e signed again.wav"));
        let sound = studio.sound(name);
        assert!(sound == studio.sound("again.wav"), "{flags}");
        assert!(largest_difference(&sound.samples, &exact.samples) <= 1.5 / 2f32.powi(bits - 1));
    }
}

#[test]
fn dither_keeps_a_tone_below_the_last_bit_and_leaves_silence_silent() {
    let (studio, step) = (studio_with(&["tone.w64"]), 1.0 / 32_768.0);
    let samples = tone(44_100, 88_200, 0.4 * step);
    Sound {
        rate: 44_100,
        channels: 1,
        samples,
    }
    .save(studio.path("faint.wav"))
    .unwrap();
    let sound = studio.render("thru.toml --input faint.wav --bits 16 --seconds 2.5");
    let heard = between(&sound, 0.0, 2.0);
    assert!((amplitude(&heard, 44_100, 440.0) / step - 0.4).abs() < 0.02);
    assert!(amplitude(&heard, 44_100, 1320.0) / step < 0.02);
    // Triangular dither and rounding together have a power of a quarter of a step squared.
    let power = heard
        .iter()
        .map(|&sample| (f64::from(sample) / step).powi(2))
        .sum::<f64>()
        / 88_200.0;
    assert!((power - 0.25 - 0.4 * 0.4 / 2.0).abs() < 0.01, "{power}");
    assert_eq!(peak(&between(&sound, 2.0, 2.5)), 0.0);
    let copy = studio.render("thru.toml --input tone.w64 --bits 16 --seconds 0.2");
    assert!(copy.channel(0) == studio.sound("tone.w64").samples);
}

#[test]
fn what_cannot_be_written_is_refused_by_every_command() {
    let studio = Studio::new();
    let mut commands = vec!["render string.toml -o", "play string.toml --record"];
    if cfg!(feature = "window") {
        commands.extend(["edit --record", "foley bowl -o", "foley bowl --record"]);
    }
    for command in commands {
        for name in [
            "a.mp3", "a.AAC", "a.caf", "a.w64", "a.webm", "a.wma", "a.aiff", "a.txt",
        ] {
            studio.refuse(
                &format!("cymatic {command} {name}"),
                &[name, ".wav or .flac"],
            );
            assert!(!studio.path(name).exists());
        }
        studio.refuse(
            &format!("cymatic {command} a.flac --bits 32"),
            &["16 or 24"],
        );
        studio.refuse(
            &format!("cymatic {command} a.wav --bits 8"),
            &["16, 24 or 32"],
        );
    }
    studio.refuse("cymatic render string.toml --raw -o a.flac", &["--raw"]);
    studio.refuse(
        "cymatic render string.toml -o - --plot a.png",
        &["--plot", "pipe"],
    );
    let sound = Sound {
        rate: 8000,
        channels: 9,
        samples: vec![0.0; 9],
    };
    assert!(
        sound
            .save(studio.path("a.flac"))
            .unwrap_err()
            .to_string()
            .contains("8 channels")
    );
}

#[test]
#[cfg(feature = "foley")]
fn stems_have_the_kind_and_depth_of_their_mix() {
    let studio = Studio::new();
    studio.run("cymatic foley bowl -o mix.flac --bits 16 --stems --seconds 0.2");
    let said = studio.run("sox --i mix-bowl.flac").out;
    assert!(
        said.contains("16-bit FLAC") && said.contains("9600 samples"),
        "{said}"
    );
    studio.refuse("cymatic foley bowl -o - --stems", &["--stems", "pipe"]);
    studio.refuse("cymatic foley bowl -o a.wav --buffer 64", &["--buffer"]);
}
