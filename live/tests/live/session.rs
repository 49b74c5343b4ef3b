//! A session whose blocks are called for by hand, as a plug-in's are.

use assert_no_alloc::assert_no_alloc;
use cymatic_audio::{CEILING, Length, RenderOptions, Sound};
use cymatic_lattice::{Edit, Event, Id, Score};
use cymatic_live::{Document, Output, Session, SessionOptions};
use cymatic_test_support::hearing::peak;
use cymatic_test_support::wait_until;

use crate::{KEYBOARD, instrument, press};

/// Bowed by noise, so that its samples depend on all that came before.
const HISSING: &str = r#"format = 1
body = [{ name = "string", size = [40], pitch = 220 }]
exciter = [{ name = "air", kind = "noise", on = "string", at = [0.2], force = 1.0 }]
mic = [{ name = "mic", on = "string", at = [0.1] }]
macro = [{ name = "size", targets = [{ to = "string.pitch", range = [110, 440] }] }]
"#;

/// Passes its input through, dry.
const DRY: &str = r#"format = 1
effect = { mix = 0.0 }
body = [{ name = "string", size = [40], pitch = 220 }]
exciter = [{ name = "in", kind = "audio", on = "string", at = [0.2] }]
mic = [{ name = "mic", on = "string", at = [0.1] }]
"#;

fn session(text: &str) -> Session {
    let mut options = SessionOptions::default();
    options.threads = 1;
    Session::new(Document::of(instrument(text), "".as_ref()), options).unwrap()
}

fn set(address: &str, value: f64) -> Edit {
    let address = address.into();
    Edit::Set { address, value }
}

/// Stereo, under the allocation guard.
fn listen(output: &mut Output, frames: usize, block: usize) -> Vec<f32> {
    let mut samples = vec![0.0; 2 * frames];
    assert_no_alloc(|| {
        for block in samples.chunks_mut(2 * block) {
            output.process(&[], block);
        }
    });
    samples
}

fn pitch(session: &Session) -> f64 {
    session.monitor().value(Id::of("string.pitch")).unwrap()
}

#[test]
fn an_output_has_the_samples_of_a_render_at_any_rate_and_block_size() {
    for (rate, block) in [(48_000, 1), (44_100, 37), (96_000, 5000), (8000, 256)] {
        let (mut session, mut rendered) = (session(HISSING), Vec::new());
        session.edit(set("mic.gain", 40.0)).unwrap();
        session.play(Score::opening());
        let mut options = RenderOptions::new(Length::Seconds(0.25));
        options.rate = Some(rate);
        cymatic_audio::render(session.player().unwrap(), options, |block| {
            rendered.extend_from_slice(block);
            Ok(())
        })
        .unwrap();
        assert!((0.8..=CEILING).contains(&peak(&rendered)));

        let mut output = session.output(rate, 0, 2).unwrap();
        session.play(Score::opening());
        assert!(
            listen(&mut output, rate as usize / 4, block) == rendered,
            "{rate}"
        );
    }
}

#[test]
fn input_comes_out_after_the_stated_latency_whatever_the_block_size() {
    for rate in [48_000, 44_100, 96_000, 22_051, 192_000] {
        let mut input = vec![0.0; 30_000];
        (input[500], input[25_001]) = (0.5, 0.5);
        let through = |block: usize| {
            let mut session = session(DRY);
            let (mut output, mut heard) = (session.output(rate, 1, 1).unwrap(), input.clone());
            for (input, heard) in input.chunks(block).zip(heard.chunks_mut(block)) {
                assert_no_alloc(|| output.process(input, heard));
            }
            (output.latency(), heard)
        };
        let (latency, heard) = through(1);
        for (start, sent) in [(0, 500), (20_000, 25_001)] {
            let loudest = (start..start + 10_000).max_by(|&a, &b| heard[a].total_cmp(&heard[b]));
            assert_eq!(loudest, Some(sent + latency), "{rate}");
        }
        assert!(through(3000).1 == heard && (rate != 48_000 || latency == 128));
    }
}

#[test]
fn a_reset_gives_the_samples_of_a_new_session_of_the_edited_instrument() {
    let mut used = session(HISSING);
    let mut output = used.output(44_100, 0, 2).unwrap();
    used.play(Score::opening());
    listen(&mut output, 3001, 64);
    used.edit(set("air.force", 3.0)).unwrap();
    used.wait().unwrap();
    let (parameter, value) = (Id::of("size.value"), 0.9);
    used.send(Event::Set { parameter, value });
    listen(&mut output, 3001, 64);
    used.send(Event::Set { parameter, value });
    used.reset().unwrap();
    used.play(Score::opening());

    let mut new = session(&HISSING.replace("force = 1.0", "force = 3.0"));
    let mut new_output = new.output(44_100, 0, 2).unwrap();
    new.play(Score::opening());
    let expected = listen(&mut new_output, 10_000, 512);
    assert!(peak(&expected) > 0.01 && listen(&mut output, 10_000, 512) == expected);
}

#[test]
fn any_number_of_edits_is_taken_while_no_block_runs() {
    let mut session = session(&KEYBOARD.replace("keyboard =", "# "));
    let mut output = session.output(48_000, 0, 2).unwrap();
    listen(&mut output, 64, 64);
    session.play(Score::opening());
    for hz in 221..=260 {
        session.edit(set("string.pitch", hz.into())).unwrap();
        session.end_step();
        wait_until("the build", || !session.is_building());
        let built = session.report().bodies[0].pitch.unwrap();
        assert!((built - f64::from(hz)).abs() < 0.1, "{built}");
    }
    session.undo();
    session.wait().unwrap();
    assert!(session.notices().is_empty());
    assert!(
        peak(&listen(&mut output, 24_000, 128)) > 0.01,
        "the score was kept"
    );
    assert_eq!(pitch(&session), 259.0);
}

#[test]
fn a_note_rings_on_through_an_edit_made_during_a_pause() {
    let mut session = session(KEYBOARD);
    let mut output = session.output(48_000, 0, 2).unwrap();
    output.send(press(60));
    let before = peak(&listen(&mut output, 4800, 128));
    for at in [0.3, 0.4] {
        session.edit(set("pluck.at", at)).unwrap();
        session.wait().unwrap();
    }
    assert!(before > 0.01 && peak(&listen(&mut output, 9600, 128)[9600..]) > 0.5 * before);
}

#[test]
fn a_note_sounds_at_any_moment_of_an_edit_to_an_instrument_with_no_keyboard() {
    let text = KEYBOARD.replace("keyboard =", "# ");
    // From before the edit comes on, until after its new levels have.
    for frames in (0..=640).step_by(128) {
        let mut options = SessionOptions::default();
        (options.notes, options.threads) = (true, 1);
        let mut session =
            Session::new(Document::of(instrument(&text), "".as_ref()), options).unwrap();
        let mut output = session.output(48_000, 0, 2).unwrap();
        listen(&mut output, 128, 128);
        let resize = |instrument: &mut cymatic_lattice::Instrument| {
            instrument.bodies[0].size = vec![30];
            Ok(())
        };
        session.change(resize).unwrap();
        session.wait().unwrap();
        listen(&mut output, frames, 128);
        session.send(press(60));
        let late = peak(&listen(&mut output, 9600, 128)[9600..]);
        let status = session.monitor().status();
        assert_eq!((status.voices, status.skipped_notes), (1, 0), "{frames}");
        assert!(late > 0.01, "{frames}");
    }
}

#[test]
fn silence_stops_a_sound_file_until_the_instrument_starts_again() {
    let folder = tempfile::tempdir().unwrap();
    let text = drone(folder.path());
    let document = |text: &str| Document::of(instrument(text), folder.path());

    let mut session = Session::new(document(&text), SessionOptions::default()).unwrap();
    let mut output = session.output(48_000, 0, 2).unwrap();
    for name in ["air", "tape"] {
        assert!(peak(&listen(&mut output, 12_000, 128)) > 0.01, "{name}");
        session.sender().send(Event::Silence);
        listen(&mut output, 12_000, 128);
        let left = peak(&listen(&mut output, 12_000, 128));
        assert!(left < 1e-4, "{name}: {left}");
        session.open(document(&text.replace("air", "tape")), Score::default());
        session.wait().unwrap();
    }
}

#[test]
fn another_rate_takes_over_with_no_step_and_a_fault_is_told_to_whoever_waits() {
    let mut session = session(HISSING);
    let mut output = session.output(48_000, 0, 2).unwrap();
    session.play(Score::opening());
    let last = std::iter::repeat_with(|| listen(&mut output, 1, 1)[0]).find(|it| it.abs() > 0.02);
    let rate = |instrument: &mut cymatic_lattice::Instrument| {
        instrument.rate = 32_000;
        Ok(())
    };
    session.change(rate).unwrap();
    session.wait().unwrap();
    assert!((listen(&mut output, 1, 1)[0] / last.unwrap() - 1.0).abs() < 0.02);

    let lost = DRY.replace("\"audio\",", "\"audio\", file = \"lost.wav\",");
    session.open(
        Document::of(instrument(&lost), "".as_ref()),
        Score::default(),
    );
    wait_until("the build", || !session.is_building());
    assert!(session.wait().unwrap_err().to_string().contains("lost.wav"));
    assert!(session.output(48_000, 0, 0).is_err());
}

#[test]
fn an_output_in_step_is_a_render_made_late_by_its_latency() {
    for (rate, block) in [(48_000, 1), (44_100, 37), (96_000, 5000), (8000, 256)] {
        let mut session = session(HISSING);
        let (start, stop) = (3, rate as usize / 20 + 1);
        let events = [(start, Event::Run(true)), (stop, Event::Run(false))];
        let score = events.map(|(frame, event)| (frame as f64 / f64::from(rate), event));
        session.play(Score::from_iter(score));
        let (mut options, mut rendered) = (RenderOptions::new(Length::Seconds(0.1)), Vec::new());
        options.rate = Some(rate);
        let keep = |samples: &[f32]| {
            rendered.extend_from_slice(samples);
            Ok(())
        };
        cymatic_audio::render(session.player().unwrap(), options, keep).unwrap();

        let mut output = session.output_in_step(rate, 0, 2).unwrap();
        let mut heard = listen(&mut output, start, block);
        output.send(events[0].1);
        heard.extend(listen(&mut output, stop - start, block));
        output.send(events[1].1);
        heard.extend(listen(&mut output, rate as usize / 10, block));
        let heard = &heard[2 * session.latency_at(rate)..][..rendered.len()];
        assert!(peak(heard) > 0.01 && heard == rendered, "{rate} Hz");
    }
}

#[test]
fn a_saved_session_reopens_with_the_same_samples() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    let render = |session: &mut Session| {
        session.play(Score::opening());
        session.render_to_file(path("out.wav"), 0.2).unwrap();
        Sound::load(path("out.wav")).unwrap().samples
    };
    let mut played = session(HISSING);
    let resting = render(&mut played);
    let (parameter, value) = (Id::of("size.value"), 0.8);
    played.send(Event::Set { parameter, value });
    let moved = render(&mut played);
    played.save(&path("mine.toml")).unwrap();

    let document = Document::find(path("mine.toml")).unwrap();
    let mut reopened = Session::new(document, SessionOptions::default()).unwrap();
    assert!(moved != resting && render(&mut reopened) == moved);
    played.undo();
    assert!(played.document().is_edited() && render(&mut played) == resting);
}

/// Saves a tone in a folder, and returns an instrument that plays it.
pub(crate) fn drone(folder: &std::path::Path) -> String {
    let samples = Vec::from_iter((0..96_000).map(|frame| (frame as f32 * 0.0288).sin() / 2.0));
    let (rate, channels) = (48_000, 1);
    let drone = Sound {
        rate,
        channels,
        samples,
    };
    drone.save(folder.join("drone.wav")).unwrap();
    HISSING.replace("\"noise\",", "\"audio\", file = \"drone.wav\",")
}
