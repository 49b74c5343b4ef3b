//! Sound files written by other programs.

use std::path::{Path, PathBuf};
use std::process::Command;

use cymatic_audio::{Sound, SoundReader};
use cymatic_test_support::corpus;

use crate::{largest_difference, peak, sine};

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let paths = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    paths
        .flat_map(|path| {
            if path.is_dir() {
                files_in(&path)
            } else {
                vec![path]
            }
        })
        .collect()
}

fn sox(from: &Path, options: &str, to: &Path) -> bool {
    let run = Command::new("sox")
        .arg("-D")
        .arg(from)
        .args(options.split_whitespace())
        .arg(to)
        .output();
    run.expect("sox is installed").status.success()
}

#[test]
#[ignore = "needs the corpus"]
fn every_corpus_file_reads_as_sox_reads_it() {
    let corpus = corpus("audio");
    let folder = tempfile::tempdir().unwrap();
    let (plain, mut compared) = (folder.path().join("plain.f32"), 0);
    for path in files_in(&corpus) {
        let sound = Sound::load(&path).unwrap();
        assert_eq!(
            SoundReader::open(&path).unwrap().frames(),
            Some(sound.frames() as u64)
        );
        // Sox misreads odd depths and 24-bit big-endian sound; the next test has those.
        if !["-be-3ch", "-20bit", "-12bit", "-5bit", "5S-64bit"]
            .iter()
            .any(|kind| path.to_string_lossy().contains(kind))
            && sox(&path, "", &plain)
        {
            let bytes = std::fs::read(&plain).unwrap();
            let expected: Vec<f32> = bytes
                .as_chunks()
                .0
                .iter()
                .map(|&bytes| f32::from_ne_bytes(bytes))
                .collect();
            assert_eq!(sound.samples.len(), expected.len(), "{path:?}");
            assert!(
                largest_difference(&sound.samples, &expected) < 1e-6,
                "{path:?}"
            );
            compared += 1;
        }
    }
    assert!(compared >= 20, "{compared}");
}

#[test]
#[ignore = "needs the corpus"]
fn the_rarer_kinds_of_wav_in_the_corpus_read_exactly() {
    let corpus = corpus("audio");
    let load = |name: &str| Sound::load(corpus.join(format!("scipy/test-{name}.wav"))).unwrap();
    let plain = load("8000Hz-le-3ch-5S-24bit");
    assert_eq!(
        plain.channel(0),
        [-1.0, -0.5, 0.0, 0.5, 1.0 - 2f32.powi(-23)]
    );
    assert_eq!(load("8000Hz-be-3ch-5S-24bit"), plain);
    assert_eq!(load("8000Hz-le-3ch-5S-24bit-rf64"), plain);
    assert_eq!(load("44100Hz-be-1ch-4bytes"), load("44100Hz-le-1ch-4bytes"));
    assert_eq!(
        load("44100Hz-le-1ch-4bytes-rf64"),
        load("44100Hz-le-1ch-4bytes")
    );
    // These two were rounded differently when they were written.
    let [big, little] = ["be", "le"].map(|order| load(&format!("44100Hz-2ch-32bit-float-{order}")));
    assert_eq!((big.frames(), little.frames()), (441, 441));
    assert!(largest_difference(&big.samples, &little.samples) <= 2f32.powi(-24));
    assert_eq!(
        load("8000Hz-le-3ch-5S-64bit").channel(0),
        [-1.0, -0.5, 0.0, 0.5, 1.0]
    );
    for (name, rate, channels, frames) in [
        ("8000Hz-le-5ch-9S-5bit", 8000, 5, 9),
        ("8000Hz-le-4ch-9S-12bit", 8000, 4, 9),
        ("1234Hz-le-1ch-10S-20bit-extra", 1234, 1, 10),
    ] {
        let sound = load(name);
        assert_eq!(
            (sound.rate, sound.channels, sound.frames()),
            (rate, channels, frames)
        );
        assert!((0.9..=1.0).contains(&peak(&sound.samples)), "{name}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn every_coding_of_the_corpus_pluck_is_the_same_sound() {
    let corpus = corpus("audio");
    let finest = Sound::load(corpus.join("python/pluck-pcm32.aiff")).unwrap();
    for path in files_in(&corpus.join("python"))
        .iter()
        .filter(|path| path.to_string_lossy().contains("pluck"))
    {
        let sound = Sound::load(path).unwrap();
        assert_eq!(
            (sound.rate, sound.channels, sound.frames()),
            (11_025, 2, 3307)
        );
        assert!(
            largest_difference(&sound.samples, &finest.samples) < 0.035,
            "{path:?}"
        );
    }
}

/// A stereo tone, saved by us and converted by sox to each kind, under a name that misleads.
fn conversions(folder: &Path, frames: u64) -> (Sound, Vec<(PathBuf, f32)>) {
    let samples = (0..frames)
        .flat_map(|n| [0.5 * sine(440.0, n, 44_100), 0.25 * sine(660.0, n, 44_100)])
        .collect();
    let (tone, original) = (
        Sound {
            rate: 44_100,
            channels: 2,
            samples,
        },
        folder.join("tone.wav"),
    );
    tone.save(&original).unwrap();
    let kinds = [
        ("-t wav -b 24 -e signed", 1e-6),
        ("-t wav -e a-law", 0.02),
        ("-t wav -e ms-adpcm", 0.02),
        ("-t aiff -b 16", 1e-4),
        ("-t aifc -e float -b 32", 1e-6),
        ("-t flac -b 16", 1e-4),
        ("-t ogg -C 8", 0.03),
        ("-t mp3 -C 256", 0.03),
    ];
    let convert = |(index, (options, tolerance))| {
        let path = folder.join(format!("{index}.WAV"));
        assert!(sox(&original, options, &path), "sox {options}");
        (path, tolerance)
    };
    (tone, kinds.into_iter().enumerate().map(convert).collect())
}

#[test]
fn each_kind_of_file_gives_the_sound_that_went_in() {
    let folder = tempfile::tempdir().unwrap();
    let (tone, files) = conversions(folder.path(), 22_050);
    for (path, tolerance) in files {
        let sound = Sound::load(&path).unwrap();
        assert_eq!((sound.rate, sound.channels), (44_100, 2), "{path:?}");
        assert!(
            (22_050..25_000).contains(&sound.frames()),
            "{path:?}: {}",
            sound.frames()
        );
        // An MP3 with no note of its encoder's delay starts that late.
        let error = |delay: usize| {
            largest_difference(
                &sound.samples[2 * delay + 4000..],
                &tone.samples[4000..40_000],
            )
        };
        assert!(
            error(0).min(error(1105)) < tolerance,
            "{path:?}: {}",
            error(0)
        );
    }
}

#[test]
fn damaged_files_give_sound_or_an_error_that_names_them() {
    let folder = tempfile::tempdir().unwrap();
    let damaged = folder.path().join("damaged");
    let mut random = fastrand::Rng::with_seed(1);
    for (path, _) in conversions(folder.path(), 1200).1 {
        let original = std::fs::read(path).unwrap();
        for _ in 0..60 {
            let mut bytes = original.clone();
            for _ in 0..random.usize(1..4) {
                bytes[random.usize(..100)] = [0, 255, random.u8(..)][random.usize(..3)];
            }
            bytes.truncate(random.usize(..2 * bytes.len()));
            std::fs::write(&damaged, bytes).unwrap();
            match Sound::load(&damaged) {
                Ok(sound) => assert_eq!(sound.samples.len() % sound.channels, 0),
                Err(error) => assert!(error.to_string().contains("damaged: "), "{error}"),
            }
        }
    }
}

#[test]
fn a_header_that_overflows_the_decoder_is_an_error() {
    let file = tempfile::NamedTempFile::new().unwrap();
    // An extensible WAV of 32,770 channels, after some stray bytes.
    let header = b"junkRIFF\x68\x1e\0\0WAVEfmt \x28\0\0\0\xfe\xff\x02\x80\x80\xbb\0\0\0\xb8\x0b\0\x10\0\x40\0\
        \x16\0\x40\0\x03\0\0\0\x03\0\0\0\0\0\x10\0\x80\0\0\xaa\0\x38\x9b\x71";
    std::fs::write(&file, [header, &[0; 100][..]].concat()).unwrap();
    assert!(
        Sound::load(&file)
            .unwrap_err()
            .to_string()
            .contains("damaged")
    );
}
