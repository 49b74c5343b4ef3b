//! What is heard, at any rate and in any block.

use clack_extensions::render::RenderMode;
use clack_extensions::tail::{PluginTail, TailLength};
use cymatic_audio::{Sound, SoundReader};
use cymatic_live::Document;

use crate::host::{EFFECT, INSTRUMENT, Part, Track};
use crate::{HISSING, document, lasting, peak, render};

#[test]
fn the_instrument_opens_on_string_and_gives_the_samples_of_a_render() {
    let mut track = Track::new(INSTRUMENT);
    let rates = [
        (48_000, 1),
        (44_100, 37),
        (96_000, 5000),
        (8000, 256),
        (384_000, 1024),
    ];
    for (rate, block) in rates {
        let (late, end) = (rate as usize / 20 + 1, rate as usize / 10 + 3);
        let part = Part::default()
            .press(0, 57, 0.5)
            .press(late, 64, 1.0)
            .lift(end, 57);
        let [late, end] = [late, end].map(|frame| frame as f64 / f64::from(rate));
        let score = format!("0 on A3 velocity=0.5\n{late} on E4 velocity=1\n{end} off A3");
        let rendered = render(
            Document::find("string").unwrap(),
            &score,
            lasting(0.2, rate),
        );
        track.block = block;
        let heard = track.bounce(rate, &part, rate as usize / 5);
        assert!(peak(&heard) > 0.02 && heard == rendered, "{rate} Hz");
    }
}

#[test]
fn rates_beyond_those_of_files_play_too() {
    let mut track = Track::new(INSTRUMENT);
    for rate in [1234, 768_000] {
        let heard = track.bounce(rate, &Part::default().press(0, 45, 1.0), rate as usize / 10);
        assert!((0.02..1.0).contains(&peak(&heard)), "{rate} Hz");
    }
}

#[test]
fn the_effect_opens_on_plate_reverb_and_gives_the_samples_of_a_render() {
    let (folder, mut track) = (tempfile::tempdir().unwrap(), Track::new(EFFECT));
    for (rate, block) in [(48_000, 64), (44_100, 1500)] {
        let frames = rate as usize / 5;
        let samples = Vec::from_iter((0..frames).map(|at| 0.3 * (at as f32 * 0.01).powi(2).sin()));
        let (path, channels) = (folder.path().join("in.wav"), 2);
        let sound = Sound {
            rate,
            channels,
            samples,
        };
        sound.save(&path).unwrap();
        let mut options = lasting(0.2, rate);
        options.input = Some(SoundReader::open(&path).unwrap());
        let rendered = render(Document::find("plate-reverb").unwrap(), "0 stop", options);

        track.block = block;
        let (latency, mut input) = (track.start(rate), sound.samples);
        input.resize(2 * (frames + latency), 0.0);
        let heard = track.feed(&Part::default(), &input).split_off(2 * latency);
        assert!(
            peak(&heard[frames + 1000..]) > 0.001 && heard == rendered,
            "{rate} Hz"
        );
    }
}

#[test]
fn two_bounces_are_the_same_however_the_host_begins_them() {
    let (part, mut track) = (
        Part::default().press(10, 57, 0.5),
        Track::with(INSTRUMENT, HISSING),
    );
    let score = format!("{} on A3 velocity=0.5", 10.0 / 48_000.0);
    let rendered = render(document(HISSING), &score, lasting(0.1, 48_000));
    let beginnings: [fn(&mut Track); 3] = [
        |track| _ = track.start(48_000),
        |track| track.processor.as_mut().unwrap().reset(),
        |track| {
            track.set_mode(RenderMode::Realtime);
            track.play(
                &Part::default()
                    .midi(0, [0xe0, 0, 100])
                    .midi(0, [0xb0, 64, 127]),
                333,
            );
            track.set_mode(RenderMode::Offline);
        },
    ];
    let latency = track.start(48_000);
    for (index, begin) in beginnings.into_iter().enumerate() {
        begin(&mut track);
        let heard = track.play(&part, 4800 + latency).split_off(2 * latency);
        assert!(peak(&heard) > 0.001 && heard == rendered, "{index}");
    }
}

#[test]
fn a_reset_in_real_time_ends_held_and_pedalled_notes() {
    let mut track = Track::with(INSTRUMENT, HISSING);
    track.set_mode(RenderMode::Realtime);
    let part = Part::default().midi(0, [0xb0, 64, 127]).press(0, 57, 1.0);
    assert!(peak(&track.bounce(48_000, &part, 4800)) > 0.001);
    track.processor.as_mut().unwrap().reset();
    assert!(peak(&track.play(&Part::default(), 9600)[9600..]) < 1e-4);
}

#[test]
fn only_in_real_time_does_an_overload_shed_voices() {
    // No machine keeps up with a call for every frame at this rate.
    let (mut track, rate) = (Track::with(INSTRUMENT, HISSING), 768_000);
    let part = Part::default().press(0, 57, 1.0).press(0, 60, 1.0);
    let mut play = |mode, block| {
        track.set_mode(mode);
        track.block = block;
        track.bounce(rate, &part, 300_000)
    };
    let whole = play(RenderMode::Offline, 4096);
    assert!(play(RenderMode::Offline, 1) == whole);
    assert!(play(RenderMode::Realtime, 1) != whole);
}

#[test]
fn the_tail_outlasts_the_longest_decay_that_a_macro_can_set() {
    let mut track = Track::new(EFFECT);
    track.start(44_100);
    let tail = track.extension::<PluginTail>();
    let tail = tail.get(&track.processor.as_mut().unwrap().plugin_handle());
    assert!(matches!(tail, TailLength::Finite(882_000)), "{tail:?}");
}

#[test]
fn input_that_is_not_a_number_does_no_harm() {
    let mut track = Track::new(EFFECT);
    track.start(48_000);
    let input = [f32::NAN, f32::INFINITY, 1e30, -1e30].repeat(500);
    let heard = track.feed(&Part::default(), &input);
    assert!(heard.iter().all(|sample| sample.abs() <= 1.0));
}
