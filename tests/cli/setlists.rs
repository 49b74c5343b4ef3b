//! Setlists, from the command.

use crate::hearing::{between, cents_from, largest_difference, peak};
use crate::studio::Studio;

const SET: &str = "[[preset]]\nname = 'Low'\nlayer = [{ instrument = 'low.toml', transpose = -12 }, { instrument = 'pianno' }]\n\
                   [[preset]]\nname = 'High'\nlayer = [{ instrument = 'low.toml', transpose = 12 }]\n";

/// `gig/set.toml`, whose instrument is beside it.
fn studio() -> Studio {
    let studio = Studio::new();
    studio.write("gig/set.toml", SET);
    studio.write("gig/low.toml", crate::studio::STRING);
    studio
}

/// A file of one track, from a wait in ticks before each message. A second is 192 ticks.
fn midi(events: &[(u8, &[u8])]) -> Vec<u8> {
    let mut track = Vec::from_iter(
        events
            .iter()
            .flat_map(|(wait, message)| [&[*wait], *message].concat()),
    );
    track.extend([0, 0xff, 0x2f, 0]);
    [
        &b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk"[..],
        &(track.len() as u32).to_be_bytes(),
        &track,
    ]
    .concat()
}

#[test]
fn a_score_steps_through_a_setlist_whose_missing_instrument_is_named() {
    let studio = studio();
    studio.write(
        "score.txt",
        "0 note A3 length=0.4\n1 program 2\n1 note A3 length=0.4\n",
    );
    let said = studio
        .run("cymatic render gig/set.toml --score score.txt -o out.wav")
        .err;
    assert!(said.contains("set.toml:3: `pianno` is left out"), "{said}");
    let sound = studio.sound("out.wav");
    assert!(cents_from(&between(&sound, 0.0, 0.4), 48_000, 110.0).abs() < 2.0);
    assert!(cents_from(&between(&sound, 1.0, 1.4), 48_000, 440.0).abs() < 2.0);

    let info = studio.run("cymatic info gig/set.toml").out;
    assert!(
        ["2  High", "+12 semitones", "`pianno`"]
            .iter()
            .all(|words| info.contains(words)),
        "{info}"
    );
    let quiet = studio.render("gig/set.toml --score score.txt --set left.gain=-20");
    assert!((peak(&quiet.channel(0)) / peak(&sound.channel(0)) - 0.1).abs() < 0.01);
    studio.refuse(
        "cymatic render gig/set.toml -o out.wav --set lfet.gain=1",
        &["no parameter `lfet.gain`"],
    );
    studio.refuse(
        "cymatic render band -o out.wav --set felt.value=2",
        &["from 0 to 1"],
    );
    studio.refuse("cymatic render gig/set.toml -o out.wav --raw", &["setlist"]);
    studio.refuse(
        "cymatic render string.toml -o out.wav --stems",
        &["setlist"],
    );
    studio.write(
        "gig/set.toml",
        "[[preset]]\nlayer = [{ instrument = 'gone.toml' }]",
    );
    studio.refuse(
        "cymatic render gig/set.toml -o out.wav",
        &["gone.toml", "nothing to play"],
    );
}

#[test]
fn a_setlist_that_is_named_after_an_instrument_does_not_hide_it() {
    let studio = Studio::new();
    studio.write(
        "instruments/marimba.toml",
        "[[preset]]\nlayer = [{ instrument = 'marimba' }]",
    );
    assert!(
        !studio
            .run("cymatic info instruments/marimba.toml")
            .out
            .contains("left out")
    );
    assert!(studio.run("cymatic list").out.contains("\nmarimba "));
    assert!(
        studio
            .run("cymatic list --setlists")
            .out
            .contains("marimba  (yours)")
    );
}

#[test]
fn controller_19_morphs_from_a_file_and_skipped_notes_are_traced() {
    let studio = studio();
    studio.write(
        "gig/set.toml",
        "[[preset]]\nlayer = [{ instrument = 'low.toml', morph = { left.gain = -20 } }]",
    );
    let left = |value: u8| {
        studio.write(
            "song.mid",
            midi(&[
                (0, &[0xb0, 19, value]),
                (0, &[0x90, 1, 99]),
                (96, &[0x90, 57, 99]),
            ]),
        );
        let said = studio
            .run("cymatic render gig/set.toml --score song.mid -o out.wav")
            .err;
        assert!(
            said.contains("skipped 1 note out of the range of `low`"),
            "{said}"
        );
        peak(&studio.sound("out.wav").channel(0))
    };
    assert!((left(127) / left(0) - 0.1).abs() < 0.005);
}

#[test]
fn the_band_plays_each_channel_and_its_stems_add_up_to_the_mix() {
    let studio = Studio::new();
    let song = midi(&[
        (0, &[0xc0, 73]),
        (0, &[0xc1, 33]),
        (0, &[0xc2, 73]),
        (0, &[0xb1, 7, 127]),
        (0, &[0x90, 81, 127]),
        (0, &[0x90, 76, 127]),
        // Far below a flute, and a bass.
        (0, &[0x92, 45, 100]),
        (0, &[0x91, 45, 127]),
        (0, &[0x99, 38, 127]),
        (127, &[0xb0, 123, 0]),
    ]);
    studio.write("song.mid", song);
    for rate in [48_000, 44_100] {
        let arguments = format!("band --score song.mid --seconds 0.7 --rate {rate}");
        studio.run(&format!("cymatic render {arguments} -o song.wav --stems"));
        let (mix, parts) = (
            studio.sound("song.wav"),
            ["01-flute", "02-bass", "03-flute", "10-drum-kit"],
        );
        assert!(mix == studio.render(&arguments));
        let stems = parts.map(|part| studio.sound(&format!("song-{part}.wav")));
        let sum = Vec::from_iter(
            (0..mix.samples.len()).map(|at| stems.iter().map(|stem| stem.samples[at]).sum::<f32>()),
        );
        assert!(largest_difference(&sum, &mix.samples) < 1e-5 && peak(&stems[3].samples) > 0.03);
        for (stem, hz) in [(0, 880.0), (0, 659.26), (1, 110.0), (2, 440.0)] {
            let cents = cents_from(&between(&stems[stem], 0.3, 0.65), rate, hz);
            assert!(
                cents.abs() < 10.0,
                "{} is {cents} cents from {hz} Hz",
                parts[stem]
            );
        }
    }
    assert!(
        studio
            .run("cymatic list --setlists")
            .out
            .starts_with("band ")
    );
}

/// OSC steps through eleven presets while a score holds a chord.
#[cfg(target_os = "linux")]
#[test]
fn under_jack_a_held_chord_is_untouched_by_ten_changes() {
    use crate::server::{Running, Server};

    let mut studio = Studio::new();
    let _server = Server::start(&mut studio, "jack");
    studio.write(
        "held.toml",
        crate::studio::STRING.replace("decay = 0.5", "decay = 500.0"),
    );
    let preset = "[[preset]]\nlayer = [{ instrument = 'held.toml' }]\neffect = [{ instrument = 'spring-reverb' }]\n";
    studio.write("set.toml", preset.repeat(11));
    studio.write("chord.txt", "0 note A3 C4 E4 length=1000");
    let socket = std::net::UdpSocket::bind("127.0.0.1:0").unwrap();
    let port = std::net::UdpSocket::bind("127.0.0.1:0")
        .unwrap()
        .local_addr()
        .unwrap();
    let line = format!(
        "cymatic play set.toml --host jack --score chord.txt --record take.wav --osc {port}"
    );
    let mut play = Running::start(&studio, studio.command(&line), "play.log");
    play.wait_for("Preset 1 of 11");
    for number in 2..=11 {
        socket
            .send_to(b"/cymatic/setlist/next\0\0\0,\0\0\0", port)
            .unwrap();
        play.wait_for(&format!("Preset {number} of 11"));
    }
    play.signal("INT");
    assert!(play.wait());
    let take = studio.sound("take.wav");
    let unchanged = studio.render(&format!(
        "set.toml --score chord.txt --seconds {}",
        take.seconds()
    ));
    assert!(peak(&take.samples) > 0.02 && take == unchanged);
}

#[test]
fn a_later_preset_is_played_by_its_tool_and_by_a_score_with_no_notes() {
    let studio = Studio::new();
    studio.write(
        "hiss.toml",
        crate::studio::string_with("noise", "force = 0.1"),
    );
    let preset = |layer: &str| format!("[[preset]]\nlayer = [{{ instrument = {layer} }}]\n");
    let presets = [
        "'string.toml'",
        "'strum', macros = { pick.position = 1 }",
        "'hiss.toml'",
    ];
    studio.write("set.toml", presets.map(preset).concat());
    studio.write(
        "score.txt",
        "0.1 program 2\n0.5 ramp pick.position 0 length=3",
    );
    studio.write("hiss.txt", "0.1 program 3");
    let strum = studio.render("set.toml --score score.txt --seconds 1.4");
    assert!(peak(&between(&strum, 0.0, 0.5)) == 0.0 && peak(&between(&strum, 0.9, 1.4)) > 0.01);
    assert!(
        peak(&between(
            &studio.render("set.toml --score hiss.txt --seconds 1"),
            0.8,
            1.0
        )) > 0.01
    );
}
