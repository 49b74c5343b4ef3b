//! Sound through standard input and output, and through named pipes.

use std::io::{Read, Write};
use std::process::{Child, Stdio};

use crate::hearing::{between, peak};
use crate::server::{Server, wait_until};
use crate::sound_files::{TONES, studio_with};
use crate::studio::{Studio, string_with};

/// Runs a line of the shell, every part of which must succeed within a minute.
#[track_caller]
fn shell(studio: &Studio, line: &str) -> String {
    let line = line.replace("cymatic", &format!("'{}'", env!("CARGO_BIN_EXE_cymatic")));
    let output = studio
        .command("timeout 60 bash -o pipefail -c")
        .arg(&line)
        .output()
        .unwrap();
    let said = String::from_utf8_lossy(&output.stderr).into();
    assert!(output.status.success(), "`{line}` failed: {said}");
    said
}

fn start(studio: &Studio, line: &str) -> Child {
    let mut command = studio.command(line);
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null());
    command.spawn().unwrap()
}

#[test]
fn every_kind_of_file_sounds_the_same_from_a_pipe() {
    let names = [&TONES[..], &["joined.mp3", "s24-in-4-bytes.wav"]].concat();
    let studio = studio_with(&names);
    for made in ["made.flac", "made.ogg", "-e ms-adpcm made.wav"] {
        studio.run(&format!("sox tone.w64 {made}"));
    }
    for name in names
        .into_iter()
        .chain(["made.flac", "made.ogg", "made.wav"])
    {
        let from_file = studio.render(&format!("thru.toml --input {name}"));
        shell(
            &studio,
            &format!("cat {name} | cymatic render thru.toml --input - -o - | cat > through.wav"),
        );
        assert!(studio.sound("through.wav") == from_file, "{name}");
    }
    studio.refuse(
        "cymatic render thru.toml --input /dev/zero -o out.wav",
        &["not a plain file"],
    );
}

#[test]
fn sound_comes_out_while_it_still_goes_in() {
    let studio = studio_with(&["piped.aiff"]);
    let mut render = start(
        &studio,
        "timeout 60 cymatic render thru.toml --input - -o - --bits 16",
    );
    let (mut input, mut output) = (render.stdin.take().unwrap(), render.stdout.take().unwrap());
    input.write_all(&studio.bytes("piped.aiff")).unwrap();
    // Three quarters of the 0.2 s that went in, in stereo.
    output.read_exact(&mut [0; 6615 * 4]).unwrap();
    drop(input);
    assert!(output.read_to_end(&mut Vec::new()).unwrap() >= 2205 * 4);
    assert!(render.wait().unwrap().success());
}

#[test]
fn named_pipes_carry_sound_in_and_out() {
    let studio = studio_with(&["tone.opus"]);
    studio.run("mkfifo in out piped.flac");
    for (pipe, bits) in [("out", 32), ("piped.flac", 24)] {
        let expected = studio.render(&format!("thru.toml --input tone.opus --bits {bits}"));
        let render = format!("cymatic render thru.toml --input in -o {pipe}");
        shell(
            &studio,
            &format!("cat tone.opus > in & cat {pipe} > got & {render} && wait"),
        );
        assert!(studio.sound("got") == expected, "{pipe}");
    }
}

#[test]
fn a_header_has_the_length_wherever_that_can_be_known() {
    let studio = Studio::new();
    for (flags, redirection) in [
        ("", ">"),
        ("--seconds 0.1", "| cat >"),
        ("--seconds 0.1", ">>"),
    ] {
        studio.render(&format!("string.toml {flags}"));
        shell(
            &studio,
            &format!("rm -f got; cymatic render string.toml {flags} -o - {redirection} got"),
        );
        assert!(
            studio.bytes("got") == studio.bytes("out.wav"),
            "{redirection}"
        );
    }
}

#[test]
fn a_closed_pipe_ends_a_render_quietly() {
    let studio = Studio::new();
    let said = shell(
        &studio,
        "cymatic render string.toml --seconds 80000 -o - | head -c 1000 > got",
    );
    assert_eq!((said.as_str(), studio.bytes("got").len()), ("", 1000));
}

#[test]
fn a_render_whose_pipe_has_stalled_can_be_stopped() {
    let studio = Studio::new();
    let mut render = start(&studio, "cymatic render string.toml --seconds 80000 -o -");
    render
        .stdout
        .as_mut()
        .unwrap()
        .read_exact(&mut [0; 100])
        .unwrap();
    shell(&studio, &format!("sleep 0.3; kill -TERM {}", render.id()));
    wait_until("the render to end", || render.try_wait().unwrap().is_some());
    assert!(!render.wait().unwrap().success());
}

#[test]
fn a_noise_runs_for_as_long_as_piped_input_lasts() {
    let studio = Studio::new();
    let ear = "[[exciter]]\nname = 'in'\nkind = 'audio'\non = 'string'\ncell = [5]\n";
    studio.write("both.toml", string_with("noise", "force = 0.1") + ear);
    shell(
        &studio,
        "sox -V1 -n -r 8000 -t wav - trim 0 6 | cymatic render both.toml --input - -o out.wav",
    );
    let sound = studio.sound("out.wav");
    assert!(
        peak(&between(&sound, 5.8, 6.0)) > 0.02 && sound.seconds() < 7.5,
        "{}",
        sound.seconds()
    );
}

#[test]
fn play_takes_a_pipe_and_records_to_flac_or_a_pipe() {
    let mut studio = studio_with(&["tone.w64"]);
    let _server = Server::start(&mut studio, "jack");
    let expected = studio.render("thru.toml --input tone.w64 --rate 48000 --seconds 0.4 --bits 16");
    let play = "cat tone.w64 | cymatic play thru.toml --input - --seconds 0.4 --bits 16 --record";
    for record in ["take.flac", "- | cat > take.flac"] {
        shell(&studio, &format!("{play} {record}"));
        assert!(studio.sound("take.flac") == expected, "{record}");
    }
    let said = shell(
        &studio,
        "cymatic play string.toml --record - | head -c 1000 > got",
    );
    assert!(!said.contains("error"), "{said}");
}
