//! `cymatic render`, and each of its flags.

use cymatic_audio::{CEILING, Sound};

use crate::hearing::{between, cents_from, largest_difference, peak};
use crate::studio::{STRING, Studio, string_with};

#[test]
fn a_pluck_is_audible_in_tune_and_rings_to_the_end_of_its_tail() {
    let sound = Studio::new().render("string.toml");
    assert_eq!((sound.rate, sound.channels), (48_000, 2));
    assert!((0.1..=CEILING).contains(&peak(&sound.samples)));
    assert!(cents_from(&between(&sound, 0.0, 0.3), 48_000, 220.0).abs() < 0.5);
    // It takes 0.75 s to fall 90 dB.
    assert!((0.7..3.0).contains(&sound.seconds()), "{}", sound.seconds());
    assert!(peak(&sound.samples[sound.samples.len() - 2000..]) < 1e-4);
}

#[test]
fn any_rate_gives_the_same_sound_at_the_same_time() {
    let studio = Studio::new();
    let native = studio.render("string.toml --seconds 0.3");
    for rate in [44_100, 96_000, 192_000] {
        let sound = studio.render(&format!("string.toml --seconds 0.3 --rate {rate}"));
        assert_eq!((sound.rate, sound.frames()), (rate, rate as usize * 3 / 10));
        assert!(
            largest_difference(&sound.resampled(48_000).samples, &native.samples[..28_000]) < 1e-3,
            "at {rate}"
        );
    }
}

#[test]
fn raw_sample_n_is_the_state_after_step_n() {
    let studio = Studio::new();
    let plain = STRING
        .replace("pitch = 220", "tension = 900.0")
        .replace("decay = 0.5", "damping = 0.0");
    studio.write("plain.toml", plain + "[[mic]]\nname = \"speed\"\non = \"string\"\ncell = [9]\nsenses = \"velocity\"\ngain = 20\n");
    let sound = studio.render("plain.toml --raw --seconds 0.05");
    let (step, mut place, mut speed) = (1.0 / 48_000.0, [0.0f64; 60], [0.0f64; 60]);
    let mut expected = Sound {
        rate: 48_000,
        channels: 3,
        samples: Vec::new(),
    };
    for n in 0..2400 {
        for cell in 1..59 {
            let pluck = if cell == 9 && n < 96 {
                0.5 * f64::from(n + 1) / 96.0
            } else {
                0.0
            };
            speed[cell] += step
                * (900.0 * (place[cell - 1] - 2.0 * place[cell] + place[cell + 1]) + pluck)
                / 1e-5;
        }
        (1..59).for_each(|cell| place[cell] += step * speed[cell]);
        expected
            .samples
            .extend([place[9], place[25], speed[9]].map(|value| value as f32));
    }
    assert_eq!((sound.channels, sound.frames()), (3, 2400));
    for mic in 0..3 {
        let expected = expected.channel(mic);
        assert!(
            largest_difference(&sound.channel(mic), &expected) < 1e-4 * peak(&expected),
            "mic {mic}"
        );
    }
}

#[test]
fn set_takes_numbers_and_notes_and_the_ceiling_holds() {
    let studio = Studio::new();
    let sound = studio.render("string.toml --seconds 0.3 --set string.pitch=E4 --set Left.Gain=-6");
    assert!(cents_from(&sound.channel(0), 48_000, 329.628).abs() < 0.5);
    for rate in [48_000, 44_100] {
        let loud = studio.render(&format!(
            "string.toml --seconds 0.3 --set left.gain=60 --rate {rate}"
        ));
        assert!((0.88..=CEILING).contains(&peak(&loud.samples)));
    }
}

#[test]
fn the_seed_alone_decides_the_noise_which_stops_by_itself() {
    let studio = Studio::new();
    studio.write("noise.toml", string_with("noise", "force = 0.1"));
    let [first, again, other] = ["--seed 1", "--seed 1 --threads 2", "--seed 2"]
        .map(|flags| studio.render(&format!("noise.toml {flags}")));
    assert!(first == again && first != other);
    assert!(peak(&between(&first, 3.5, 4.0)) > 0.02 && first.seconds() < 7.0);
}

#[test]
fn a_mic_can_have_a_channel_of_its_own() {
    let studio = Studio::new();
    studio.write("quad.toml", STRING.replace("pan = 1.0", "channel = 4"));
    let sound = studio.render("quad.toml --seconds 0.1");
    let heard = [0, 1, 2, 3].map(|channel| peak(&sound.channel(channel)) > 0.01);
    assert_eq!((sound.channels, heard), (4, [true, false, false, true]));
}

#[test]
fn sound_files_are_found_beside_the_instrument() {
    let studio = Studio::new();
    studio.write(
        "set/fed.toml",
        string_with("audio", "force = 1.0\nfile = \"noise.wav\""),
    );
    studio.write_noise("set/noise.wav", 22_050, 1, 1.0);
    let sound = studio.render("set/fed.toml");
    assert!(peak(&between(&sound, 0.9, 1.0)) > 30.0 * peak(&between(&sound, 1.4, 1.5)));

    studio.write(
        "set/wave.toml",
        string_with(
            "wave",
            "force = 0.1\nfrequency = 300\nshape = \"file\"\nfile = \"noise.wav\"",
        ),
    );
    studio.write_noise("set/noise.wav", 8000, 1, 0.002);
    let sound = studio.render("set/wave.toml --seconds 1");
    assert!(cents_from(&between(&sound, 0.7, 1.0), 48_000, 300.0).abs() < 0.5);
}

#[test]
fn an_instrument_that_waits_for_a_player_is_not_silent() {
    let studio = Studio::new();
    let bowed = string_with("bow", "force = 0.6\nvelocity = 0.0");
    studio.write(
        "pedal.toml",
        bowed + "[[mapping]]\nfrom = \"stick.x\"\nto = \"pluck.velocity\"\nrange = [-0.3, 0.3]\n",
    );
    studio.write("keys.toml", format!("{STRING}[keyboard]\n"));
    studio.write("effect.toml", string_with("audio", "force = 1.0"));
    for name in ["pedal", "keys", "effect"] {
        assert!(
            peak(&studio.render(&format!("{name}.toml")).samples) > 0.02,
            "{name}"
        );
    }
}

#[test]
fn the_plot_shows_the_note_at_its_height() {
    let studio = Studio::new();
    studio.write(
        "sine.toml",
        string_with("wave", "force = 0.1\nfrequency = 220\nshape = \"sine\""),
    );
    studio.render("sine.toml --seconds 1 --plot plot.png");
    // The spectrogram's 440 rows start 244 down, and span 24 kHz to 20 Hz by ratios.
    let column = studio
        .run("convert plot.png -crop 1x440+800+244 -colorspace gray -compress none pgm:-")
        .out;
    let greys = column
        .split_whitespace()
        .skip(4)
        .map(|grey| grey.parse::<u32>().unwrap());
    let brightest = greys.enumerate().max_by_key(|(_, grey)| *grey).unwrap().0;
    let hz = 24_000.0 / 1200f64.powf((brightest as f64 + 0.5) / 440.0);
    assert!((hz / 220.0 - 1.0).abs() < 0.04, "{hz}");
}

#[test]
#[cfg(target_os = "linux")]
fn a_render_and_its_plot_need_less_memory_than_the_file() {
    let studio = Studio::new();
    studio.write("wide.toml", STRING.replace("pan = 1.0", "channel = 8"));
    studio.run("prlimit --data=40000000 cymatic render wide.toml -o out.wav --seconds 40 --threads 1 --plot out.png");
    assert!(studio.path("out.wav").metadata().unwrap().len() > 60_000_000);
}

#[test]
#[cfg(target_os = "linux")]
fn a_terminal_shows_progress_and_an_interrupt_harms_nothing() {
    use crate::server::{Running, wait_until};
    let studio = Studio::new();
    studio.write("out.wav", "old");
    studio.write(
        "noise.toml",
        string_with("noise", "force = 0.1")
            .replace("[60]", "[2000]")
            .replace("pitch = 220", "tension = 900.0"),
    );
    let mut terminal = studio.command("script -qef screen -c");
    let line = format!(
        "exec '{}' render noise.toml -o out.wav --seconds 3600",
        env!("CARGO_BIN_EXE_cymatic")
    );
    terminal
        .arg(line)
        .env("TERM", "xterm")
        .stdin(std::process::Stdio::piped());
    let mut render = Running::start(&studio, terminal, "log");
    wait_until("the progress bar", || {
        render.log().contains("Rendering") && render.log().contains('%')
    });
    render.type_in(b"\x03");
    assert!(!render.wait());
    assert_eq!(studio.read("out.wav"), "old");
    assert!(studio.path("").read_dir().unwrap().all(|entry| {
        !entry
            .unwrap()
            .file_name()
            .to_string_lossy()
            .starts_with('.')
    }));
}
