//! The delay from input to output under PulseAudio, through gaps in the input.

use crate::server::{Running, Server, wait_until};
use crate::studio::Studio;

const RATE: usize = 48_000;

/// It hears the left channel, and answers at once on the right.
const ECHO: &str = r#"format = 1
body = [{ name = "drum", size = [3], pitch = 2000, decay = 0.01 }]
exciter = [{ name = "in", kind = "audio", on = "drum", cell = [1], channel = 1, force = 1 }]
mic = [{ name = "mic", on = "drum", cell = [1], pan = 1 }]
"#;

/// The milliseconds from a click to its answer, both as the server's card plays them.
fn round_trip(studio: &Studio) -> usize {
    let line =
        "parec -d out.monitor --format=float32le --rate=48000 --channels=2 --latency-msec=50";
    let mut delay = None;
    wait_until("an answer", || {
        let _parec = Running::start(studio, studio.command(line), "heard.raw");
        wait_until("the recording", || !studio.bytes("heard.raw").is_empty());
        studio.run("paplay --latency-msec=100 click.wav");
        let heard = studio.bytes("heard.raw");
        let [click, answer] = [0, 4].map(|offset| {
            heard.as_chunks::<8>().0.iter().position(|frame| {
                f32::from_le_bytes(*frame[offset..].first_chunk().unwrap()).abs() > 1e-3
            })
        });
        delay = answer
            .zip(click)
            .and_then(|(late, early)| late.checked_sub(early));
        delay.is_some()
    });
    delay.unwrap() * 1000 / RATE
}

#[test]
fn the_delay_grows_with_gaps_in_the_input_and_shrinks_again() {
    let mut studio = Studio::new();
    let _server = Server::start(&mut studio, "pulse");
    studio.write("echo.toml", ECHO);
    studio.run("sox -n -r 48000 -c 2 click.wav synth 0.002 sine 2000 gain -6 remix 1 0 pad 0 0.9");
    studio.run("pactl load-module module-remap-source master=out.monitor source_name=line");
    let line = "cymatic play echo.toml --host pulseaudio --input-device line --buffer 2048";
    let mut play = Running::start(&studio, studio.command(line), "play.log");
    play.wait_for("Playing");
    let (before, mut grown, mut after) = (round_trip(&studio), 0, 0);
    wait_until("a longer delay", || {
        for is_suspended in [1, 0, 1, 0] {
            studio.run(&format!("pactl suspend-source line {is_suspended}"));
            std::thread::sleep(std::time::Duration::from_millis(500));
        }
        grown = round_trip(&studio);
        grown > before + 150
    });
    wait_until("the first delay", || {
        after = round_trip(&studio);
        after < before + 50
    });
    println!("{before} ms, {grown} ms after the gaps, and then {after} ms");
}
