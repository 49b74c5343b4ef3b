//! How long a frame takes to prepare, and how long an edit takes to be heard.
//!
//! `cargo bench -p cymatic-ui`. It needs no display and no sound card.

#[path = "../tests/window/isolation.rs"]
mod isolation;

use std::thread::sleep;
use std::time::{Duration, Instant};

use cpu_time::{ProcessTime, ThreadTime};
use cymatic_files::Text;
use cymatic_haptics::Controllers;
use cymatic_instruments::InstrumentFile;
use cymatic_lattice::{Event as Sound, Id};
use cymatic_ui::LuthieryOptions;
use cymatic_ui::headless::{Luthiery, Screen, install_theme};
use egui::{Event, Key, Modifiers, PointerButton, RawInput, Rect};

struct Window {
    luthiery: Luthiery,
    context: egui::Context,
    _folder: tempfile::TempDir,
}

impl Window {
    /// A ringing sheet of this many cells a side.
    fn new(side: usize) -> Self {
        let text = format!(
            "[[body]]\nname = 'sheet'\nsize = [{side}, {side}]\npitch = 40\ndecay = 1000\n\
             [[mic]]\nname = 'mic'\non = 'sheet'\nat = [0.3, 0.4]\n"
        );
        let file = InstrumentFile::parse(Text::new("sheet", &text)).unwrap();
        let (folder, mut hardware) = (
            tempfile::tempdir().unwrap(),
            cymatic_haptics::Options::default(),
        );
        hardware.hardware = false;
        let mut options = LuthieryOptions::new(Controllers::start(hardware));
        options.stream.device = Some("no such device".into());
        let mut window = Self {
            luthiery: Luthiery::new(file, options, folder.path()).unwrap(),
            context: egui::Context::default(),
            _folder: folder,
        };
        install_theme(&window.context);
        let (body, cell) = (Id::of("sheet"), (side * (side / 2) + side / 2) as u32);
        window.luthiery.live().send(Sound::Touch {
            body,
            cell,
            strength: 1.0,
        });
        while window.luthiery.live().monitor().status().silent {
            sleep(Duration::from_millis(10));
        }
        (0..5).for_each(|_| window.frame(Vec::new()));
        window
    }

    /// Everything but the graphics card's own work: panels, picking, motion and triangles.
    fn frame(&mut self, events: Vec<Event>) {
        let screen_rect = Some(Rect::from_min_size(
            egui::Pos2::ZERO,
            egui::vec2(1920.0, 1080.0),
        ));
        let input = RawInput {
            screen_rect,
            events,
            ..Default::default()
        };
        let mut output = self.context.run_ui(input, |ui| self.luthiery.show(ui));
        output.textures_delta.clear();
        std::hint::black_box(self.context.tessellate(output.shapes, 1.0));
    }
}

fn report(what: &str, mut times: Vec<Duration>) {
    times.sort();
    let [median, worst] =
        [times.len() / 2, times.len() - 1].map(|at| times[at].as_secs_f64() * 1e3);
    println!(
        "{what}: median {median:.2} ms, worst {worst:.2} ms of {}",
        times.len()
    );
}

fn frames() {
    let mut window = Window::new(317);
    let time = |step: usize| {
        sleep(Duration::from_millis(16));
        let over = window.luthiery.on_screen(0, &[50 + step, 150]).unwrap();
        let start = ThreadTime::now();
        window.frame(vec![Event::PointerMoved(over)]);
        start.elapsed()
    };
    report(
        "a frame of 100,489 cells, processor time",
        (0..200).map(time).collect(),
    );
}

/// From the press of the scissors until the audio thread has played the retuned lattice, which
/// shows in its picture of the cell that was cut.
fn edits() {
    let mut window = Window::new(100);
    let modifiers = Modifiers::NONE;
    window.frame(vec![Event::Key {
        key: Key::Num5,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers,
    }]);
    let (mut clock, mut processor) = (Vec::new(), Vec::new());
    for cut in 0..12 {
        let (x, y) = (20 + cut % 4 * 18, 25 + cut / 4 * 22);
        let is_there = |window: &Window| {
            let mut metres = Vec::new();
            window
                .luthiery
                .live()
                .monitor()
                .displacement(Id::of("sheet"), &mut metres);
            metres.get(y * 100 + x) != Some(&0.0)
        };
        // The pluck must first reach the cell.
        while !is_there(&window) {
            window.frame(Vec::new());
            sleep(Duration::from_millis(10));
        }
        let pos = window.luthiery.on_screen(0, &[x, y]).unwrap();
        let click = |pressed| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers,
        };
        let start = (Instant::now(), ProcessTime::now());
        window.frame(vec![click(true), click(false)]);
        while is_there(&window) {
            sleep(Duration::from_millis(1));
        }
        clock.push(start.0.elapsed());
        processor.push(start.1.elapsed());
        while window.luthiery.live().is_building() {
            sleep(Duration::from_millis(10));
        }
    }
    report("a cut in 10,000 cells, by the clock", clock);
    report(
        "a cut in 10,000 cells, processor time of all threads",
        processor,
    );
}

fn main() {
    isolation::isolate();
    frames();
    edits();
}
