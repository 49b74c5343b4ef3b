//! Takes keys and mouse motion from the terminal while an instrument plays.

use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crossterm::event::{
    self, DisableMouseCapture, EnableMouseCapture, Event as Input, KeyCode, KeyEventKind,
    KeyModifiers, KeyboardEnhancementFlags, MouseButton, MouseEventKind,
    PopKeyboardEnhancementFlags, PushKeyboardEnhancementFlags,
};
use crossterm::{execute, terminal};
use cymatic_haptics::{Controllers, Kind};
use cymatic_lattice::Event;

use super::keys::Keys;

/// The usual size of a character, in pixels.
const CELL: [f64; 2] = [10.0, 20.0];

/// Reads the terminal until it is dropped, which puts the terminal back as it was.
pub(crate) struct Terminal {
    is_over: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Terminal {
    /// None unless a person is at the terminal.
    pub(crate) fn listen(
        controllers: &Controllers,
        send: impl FnMut(Event) + Send + 'static,
    ) -> Option<Self> {
        let mode = Mode::enter(wants_pointer(controllers))?;
        let (controllers, is_over) = (controllers.clone(), Arc::new(AtomicBool::new(false)));
        let over = is_over.clone();
        let thread = Some(std::thread::spawn(move || {
            let _ = read(&controllers, send, &over);
            drop(mode);
        }));
        Some(Self { is_over, thread })
    }

    /// Whether Ctrl-C has arrived as a key, as it does in some terminals.
    pub(crate) fn is_interrupted(&self) -> bool {
        self.is_over.load(SeqCst)
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.is_over.store(true, SeqCst);
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}

/// Taking the pointer stops text from being selected, so it is done only when nothing else will do.
fn wants_pointer(controllers: &Controllers) -> bool {
    let (mappings, devices) = (controllers.mappings(), controllers.devices());
    mappings
        .iter()
        .any(|mapping| mapping.from.starts_with("mouse."))
        && !(devices.iter())
            .any(|device| device.hardware.kind == Kind::Mouse && device.role.is_some())
}

fn read(
    controllers: &Controllers,
    send: impl FnMut(Event),
    is_over: &AtomicBool,
) -> io::Result<()> {
    let mut keys = Keys::new(controllers.clone(), send);
    let mut has_releases = cfg!(windows);
    let mut pointer = None;
    while !is_over.load(SeqCst) {
        if !has_releases {
            keys.release_stale(Instant::now());
        }
        if !event::poll(Duration::from_millis(20))? {
            continue;
        }
        match event::read()? {
            Input::Key(key) if key.modifiers.contains(KeyModifiers::CONTROL) && key.is_press() => {
                is_over.fetch_or(key.code == KeyCode::Char('c'), SeqCst);
            }
            Input::Key(key) => {
                let name = match key.code {
                    KeyCode::Esc => "escape".into(),
                    KeyCode::Enter => "enter".into(),
                    code => code.to_string().to_lowercase().replace(' ', ""),
                };
                has_releases |= !key.is_press();
                match key.kind {
                    KeyEventKind::Press => keys.press(&name, Instant::now(), has_releases),
                    KeyEventKind::Release => keys.release(&name),
                    KeyEventKind::Repeat => {}
                }
            }
            Input::Mouse(mouse) => {
                let [x, y] = [
                    f64::from(mouse.column) * CELL[0],
                    f64::from(mouse.row) * CELL[1],
                ];
                if let Some([old_x, old_y]) = pointer.replace([x, y]) {
                    controllers.mouse_motion(x - old_x, y - old_y);
                }
                if let MouseEventKind::Down(button) | MouseEventKind::Up(button) = mouse.kind {
                    let index = match button {
                        MouseButton::Left => 0,
                        MouseButton::Right => 1,
                        MouseButton::Middle => 2,
                    };
                    controllers.mouse_button(index, matches!(mouse.kind, MouseEventKind::Down(_)));
                }
            }
            _ => {}
        }
    }
    Ok(())
}

/// The terminal while it passes on each key as it is pressed.
struct Mode {
    has_pointer: bool,
}

impl Mode {
    fn enter(has_pointer: bool) -> Option<Self> {
        (io::stdin().is_terminal() && io::stderr().is_terminal()).then_some(())?;
        #[cfg(unix)]
        {
            use rustix::termios::{
                self, LocalModes, OptionalActions, OutputModes, SpecialCodeIndex,
            };
            // A job in the background is stopped if it touches the terminal.
            (termios::tcgetpgrp(io::stdin()).ok()? == rustix::process::getpgrp()).then_some(())?;
            terminal::enable_raw_mode().ok()?;
            // Lines still print as usual and Ctrl-C still interrupts, but nothing can suspend
            // the program and leave the terminal like this.
            if let Ok(mut modes) = termios::tcgetattr(io::stdin()) {
                modes.output_modes |= OutputModes::OPOST;
                modes.local_modes |= LocalModes::ISIG;
                modes.special_codes[SpecialCodeIndex::VSUSP] =
                    if cfg!(target_os = "linux") { 0 } else { 0xff };
                let _ = termios::tcsetattr(io::stdin(), OptionalActions::Now, &modes);
            }
        }
        #[cfg(not(unix))]
        terminal::enable_raw_mode().ok()?;
        // A terminal that cannot report releases ignores this.
        let releases = KeyboardEnhancementFlags::DISAMBIGUATE_ESCAPE_CODES
            | KeyboardEnhancementFlags::REPORT_EVENT_TYPES;
        let _ = execute!(io::stderr(), PushKeyboardEnhancementFlags(releases));
        if has_pointer {
            let _ = execute!(io::stderr(), EnableMouseCapture);
        }
        Some(Self { has_pointer })
    }
}

impl Drop for Mode {
    fn drop(&mut self) {
        if self.has_pointer {
            let _ = execute!(io::stderr(), DisableMouseCapture);
        }
        let _ = execute!(io::stderr(), PopKeyboardEnhancementFlags);
        let _ = terminal::disable_raw_mode();
    }
}
