//! The luthiery in a real window, worked by a real pointer and heard through JACK.

use cymatic_audio::Sound;
use cymatic_instruments::InstrumentFile;

use crate::hearing::{between, cents_from, largest_difference, peak};
use crate::server::{Running, Server, wait_until};
use crate::studio::{STRING, Studio};

/// The command, on the studio's display.
struct Window<'a> {
    studio: &'a Studio,
    running: Running,
}

impl<'a> Window<'a> {
    fn open(studio: &'a Studio, line: &str, title: &str) -> Self {
        let running = Running::start(studio, studio.command(line), "window.log");
        let window = Self { studio, running };
        window.wait_for_title(title);
        window.act("search --name Cymatic windowmove 0 0 windowfocus --sync");
        window
    }

    fn wait_for_title(&self, title: &str) {
        wait_until(title, || {
            let mut search = self
                .studio
                .command("xdotool search --onlyvisible --name Cymatic getwindowname");
            search
                .output()
                .unwrap()
                .stdout
                .starts_with(title.as_bytes())
        });
    }

    fn act(&self, actions: &str) {
        self.studio.run(&format!("xdotool {actions}"));
    }

    /// The copy of unsaved work, which shows what the window has done so far.
    fn unsaved(&self) -> String {
        let entries = std::fs::read_dir(self.studio.path("unsaved"))
            .into_iter()
            .flatten()
            .flatten();
        let copies = entries
            .map(|entry| entry.path())
            .filter(|path| path.extension() == Some("toml".as_ref()));
        copies
            .filter_map(|path| std::fs::read_to_string(path).ok())
            .collect()
    }

    #[track_caller]
    fn edit(&self, actions: &str, result: &str) {
        self.act(actions);
        wait_until(result, || self.unsaved().contains(result));
    }

    /// Waits until a recording holds this many seconds of sound.
    fn listen(&self, recording: &str, seconds: f64) {
        wait_until("sound", || {
            Sound::load(self.studio.path(recording)).is_ok_and(|sound| {
                onset(&sound).is_some_and(|onset| sound.seconds() > onset + seconds)
            })
        });
    }

    fn quit(mut self) {
        self.act("key ctrl+q");
        assert!(self.running.wait());
    }
}

/// When a recording first rises above silence, in seconds.
fn onset(sound: &Sound) -> Option<f64> {
    let first = sound
        .samples
        .iter()
        .position(|sample| sample.abs() > 0.02)?;
    Some((first / sound.channels) as f64 / f64::from(sound.rate))
}

#[test]
fn an_instrument_is_built_played_saved_and_opened_again() {
    let mut studio = Studio::new();
    let _servers = ["jack", "display"].map(|rig| Server::start(&mut studio, rig));
    studio.write("mine.toml", "# My first instrument.\nformat = 1\n");
    let window = Window::open(
        &studio,
        "cymatic edit mine.toml --host jack --record first.wav",
        "mine - Cymatic",
    );
    window.edit("key 4 4 4 mousemove 630 330 click 1", "name = \"sheet\"");
    window.edit(
        "key 5 mousemove 585 315 mousedown 1 mousemove 610 320 mouseup 1",
        "cut = true",
    );
    window.edit(
        "key 4 4 4 4 4 mousemove 570 480 click 1",
        "name = \"string\"",
    );
    window.edit(
        "key 8 mousemove 570 480 mousedown 1 mousemove 630 350 mouseup 1",
        "[[join]]",
    );
    window.edit("key 0 mousemove 660 320 click 1", "kind = \"pluck\"");
    window.edit("key minus mousemove 615 338 click 1", "[[mic]]");
    let unplucked = studio.sound("first.wav").seconds();
    // On a busy machine the new mic's level takes a while to find, so pluck until it is heard.
    window.act("key 1 mousemove 630 330");
    wait_until("a pluck to be heard", || {
        window.act("click 1 sleep 2");
        Sound::load(studio.path("first.wav")).is_ok_and(|sound| onset(&sound).is_some())
    });
    window.listen("first.wav", 1.5);
    window.edit("key 7 mousemove 680 345 click 1", "locked = true");
    window.act("key ctrl+z ctrl+s");
    wait_until("the save", || studio.read("mine.toml").contains("[[mic]]"));
    window.quit();

    let (text, file) = (
        studio.read("mine.toml"),
        InstrumentFile::open(studio.path("mine.toml")).unwrap(),
    );
    let instrument = file.instrument();
    assert!(
        text.starts_with("# My first instrument.")
            && text.contains("cut = true")
            && !text.contains("locked")
    );
    assert_eq!(
        [&instrument.joins[0].from.on, &instrument.joins[0].to.on],
        ["string", "sheet"]
    );
    assert_eq!(
        [
            instrument.bodies.len(),
            instrument.exciters.len(),
            instrument.mics.len()
        ],
        [2, 1, 1]
    );
    let lowest = cymatic_lattice::modes(instrument, 1).unwrap()[0].hz;
    let rings_in_tune = |recording: &str| {
        let sound = studio.sound(recording);
        let onset = onset(&sound).unwrap();
        let ring = between(&sound, onset, onset + 1.0);
        let cents = cents_from(&ring, 48_000, lowest);
        assert!(
            cents.abs() < 5.0,
            "{recording}: {cents} cents from {lowest} Hz"
        );
        assert!(peak(&ring) < 0.9, "{recording} is crushed");
        onset
    };
    assert!(
        rings_in_tune("first.wav") >= unplucked,
        "it was silent until it was plucked"
    );

    let mut window = Window::open(
        &studio,
        "cymatic edit mine.toml --host jack --record again.wav",
        "mine - Cymatic",
    );
    window.listen("again.wav", 1.5);
    window.edit("key 4 4 mousemove 400 200 click 1", "name = \"bar\"");
    window.running.signal("TERM");
    assert!(window.running.wait());
    rings_in_tune("again.wav");
    assert!(
        window.unsaved().contains("name = \"bar\""),
        "a signal keeps unsaved work"
    );
    assert_eq!(studio.read("mine.toml"), text);
}

#[test]
fn a_chord_is_untouched_by_ten_changes_in_perform_and_the_next_start_remembers() {
    let mut studio = Studio::new();
    let _servers = ["jack", "display"].map(|rig| Server::start(&mut studio, rig));
    studio.write("held.toml", STRING.replace("decay = 0.5", "decay = 500.0"));
    let preset = "[[preset]]\nlayer = [{ instrument = 'held.toml' }, { instrument = 'lost' }]\n";
    studio.write("set.toml", preset.repeat(11));
    studio.write("chord.txt", "0 note A3 C4 E4 length=1000");
    studio.write("window.toml", "host = 'JACK'\n");
    let line = "cymatic edit set.toml --score chord.txt --record take.wav --record-score take.txt";
    let window = Window::open(&studio, line, "set - Cymatic");
    window.listen("take.wav", 0.1);
    window.act("key F11 ctrl+q Delete");
    window.act(&format!(
        "key --delay 100 {}",
        "Right Next ".repeat(5).trim()
    ));
    wait_until("the last preset", || {
        let played = std::fs::read_to_string(studio.path("take.txt"));
        played.is_ok_and(|played| played.contains("program 11"))
    });
    window.act("key F11 search --name Cymatic windowsize --sync 1100 700");
    wait_until("the size", || studio.read("window.toml").contains("1100"));
    window.quit();

    let take = studio.sound("take.wav");
    let seconds = take.seconds();
    let unchanged = studio.render(&format!("set.toml --score chord.txt --seconds {seconds}"));
    let [take, unchanged] = [take, unchanged].map(|sound| {
        let start = onset(&sound).unwrap();
        between(&sound, start, sound.seconds())
    });
    assert!(take.len() > 48_000 && largest_difference(&take, &unchanged) < 1e-5);

    let window = Window::open(&studio, "cymatic", "set - Cymatic");
    let shape = studio.run("xdotool search --name Cymatic getwindowgeometry");
    assert!(shape.out.contains("1100x700"), "{}", shape.out);
    assert!(
        studio
            .run("jack_lsp")
            .out
            .to_lowercase()
            .contains("cymatic")
    );
    window.quit();
}

#[test]
fn the_flags_of_play_set_up_the_window() {
    let mut studio = Studio::new();
    let _servers = ["jack", "display"].map(|rig| Server::start(&mut studio, rig));
    studio.write("tones.scl", "Whole tones\n1\n200.0\n");
    studio.write("two.txt", "0 note A3 length=2\n0 note C5 channel=2\n");
    let flags = "--set string.decay=9 --score two.txt --channels 1 --tuning tones.scl --seconds 1";
    studio.run(&format!(
        "cymatic edit string.toml {flags} --record take.wav"
    ));
    let (take, rendered) = (
        studio.sound("take.wav"),
        studio.render(&format!("string.toml {flags}")),
    );
    let [heard, meant] = [&take, &rendered].map(|sound| between(sound, 0.5, 1.0));
    assert!(cents_from(&heard, 48_000, 185.0).abs() < 2.0);
    assert!(take.seconds() == 1.0 && (peak(&heard) / peak(&meant) - 1.0).abs() < 0.05);
    studio.refuse("cymatic edit string.toml --score lost.mid", &["lost.mid"]);
    studio.refuse("cymatic edit string.toml --set string.dekay=1", &["decay"]);
}

#[test]
fn with_no_display_adapter_or_chosen_device_it_says_what_to_do() {
    let mut studio = Studio::new();
    let advice = ["no display", "cymatic play", "cymatic render"];
    studio.refuse("env -u DISPLAY -u WAYLAND_DISPLAY cymatic", &advice);
    studio.refuse(
        "env -u DISPLAY -u WAYLAND_DISPLAY cymatic edit string.toml",
        &advice,
    );
    let _display = Server::start(&mut studio, "display");
    studio.refuse(
        "cymatic edit string.toml --host jack",
        &["no sound device", "JACK"],
    );
    studio.refuse(
        "env VK_DRIVER_FILES=none VK_ICD_FILENAMES=none cymatic",
        &["no graphics adapter", "cymatic play"],
    );
}
