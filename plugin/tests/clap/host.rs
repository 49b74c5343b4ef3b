//! A CLAP host on clack-host, which loads the built library as any host would.

use std::ffi::CStr;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{LazyLock, Mutex};

use clack_extensions::latency::PluginLatency;
use clack_extensions::log::{HostLog, HostLogImpl, LogSeverity};
use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::PluginState;
use clack_host::events::event_types::{MidiEvent, NoteOffEvent, NoteOnEvent, ParamValueEvent};
use clack_host::events::spaces::CoreEventSpace;
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;
use serde_json::Value;

pub(crate) const INSTRUMENT: &CStr = c"cymatic.instrument";
pub(crate) const EFFECT: &CStr = c"cymatic.effect";

/// Where the plug-in keeps its files, apart from the user's own.
pub(crate) fn home() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("plugin-home")
}

static ENTRY: LazyLock<PluginEntry> = LazyLock::new(|| {
    use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
    let name = format!("{DLL_PREFIX}cymatic_plugin{DLL_SUFFIX}");
    // SAFETY: the library is not loaded yet, and the tests read the environment only through `std`.
    unsafe {
        std::env::set_var("CYMATIC_HOME", home());
        PluginEntry::load(std::env::current_exe().unwrap().with_file_name(name)).unwrap()
    }
});

/// What the plug-in has said to its host.
#[derive(Default)]
pub(crate) struct Heard {
    pub(crate) log: Mutex<String>,
    pub(crate) wants_restart: AtomicBool,
    wants_callback: AtomicBool,
}

impl SharedHandler<'_> for Heard {
    fn request_restart(&self) {
        self.wants_restart.store(true, SeqCst);
    }

    fn request_process(&self) {}

    fn request_callback(&self) {
        self.wants_callback.store(true, SeqCst);
    }
}

impl HostLogImpl for Heard {
    fn log(&self, _: LogSeverity, message: &str) {
        self.log.lock().unwrap().push_str(message);
    }
}

impl HostHandlers for Heard {
    type Shared<'a> = Self;
    type MainThread<'a> = ();
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, _: &Self) {
        builder.register::<HostLog>();
    }
}

/// Events, each at its frame from the start of a [`Track::play`].
#[derive(Default)]
pub(crate) struct Part(Vec<(usize, MakeEvent)>);

type MakeEvent = Box<dyn Fn(u32, &mut EventBuffer)>;

impl Part {
    /// `make` is given the event's frame within its block.
    pub(crate) fn with<E: AsRef<UnknownEvent>>(
        mut self,
        frame: usize,
        make: impl Fn(u32) -> E + 'static,
    ) -> Self {
        self.0.push((
            frame,
            Box::new(move |time, buffer| buffer.push(&make(time))),
        ));
        self.0.sort_by_key(|(frame, _)| *frame);
        self
    }

    /// The note's id is its key.
    pub(crate) fn press(self, frame: usize, key: u16, velocity: f64) -> Self {
        let note = Pckn::new(0u16, 0u16, key, key);
        self.with(frame, move |time| NoteOnEvent::new(time, note, velocity))
    }

    pub(crate) fn lift(self, frame: usize, key: u16) -> Self {
        self.with(frame, move |time| NoteOffEvent::new(time, by_id(key), 0.0))
    }

    pub(crate) fn midi(self, frame: usize, bytes: [u8; 3]) -> Self {
        self.with(frame, move |time| MidiEvent::new(time, 0, bytes))
    }

    pub(crate) fn turn(self, frame: usize, id: u32, value: f64) -> Self {
        self.with(frame, move |time| {
            ParamValueEvent::new(time, id.into(), Pckn::match_all(), value)
        })
    }
}

/// A note by its id alone.
pub(crate) fn by_id(id: u16) -> Pckn {
    Pckn::from_raw(-1, -1, -1, id.into())
}

/// One plug-in in the host.
pub(crate) struct Track {
    pub(crate) processor: Option<StartedPluginAudioProcessor<Heard>>,
    pub(crate) plugin: PluginInstance<Heard>,
    pub(crate) block: usize,
    /// The automation that it has recorded: a parameter's id, and `begin`, a value or `end`.
    pub(crate) recorded: Vec<(u32, String)>,
}

impl Track {
    /// It is offline, so that a busy machine makes it shed no voice.
    pub(crate) fn new(id: &CStr) -> Self {
        let host = HostInfo::new("Tests", "Cymatic", "", "1").unwrap();
        let plugin = PluginInstance::new(|_| Heard::default(), |_| (), &ENTRY, id, &host);
        let mut track = Self {
            processor: None,
            plugin: plugin.unwrap(),
            block: 256,
            recorded: Vec::new(),
        };
        track.set_mode(RenderMode::Offline);
        track
    }

    /// With the text of an instrument file in place of the one that it opens on.
    pub(crate) fn with(id: &CStr, instrument: &str) -> Self {
        let mut track = Self::new(id);
        track.change(|state| {
            state["instrument"] = instrument.into();
            state["knobs"] = Value::Array(Vec::new());
        });
        track
    }

    pub(crate) fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(&self) -> E {
        self.plugin.plugin_shared_handle().get_extension().unwrap()
    }

    pub(crate) fn heard(&self) -> &Heard {
        self.plugin.access_shared_handler(|heard| heard)
    }

    pub(crate) fn set_mode(&mut self, mode: RenderMode) {
        let render = self.extension::<PluginRender>();
        render.set(&self.plugin.plugin_handle(), mode).unwrap();
    }

    /// Activates it anew, and returns its latency.
    pub(crate) fn start(&mut self, rate: u32) -> usize {
        self.stop();
        let configuration = PluginAudioConfiguration {
            sample_rate: rate.into(),
            min_frames_count: 1,
            max_frames_count: self.block as u32,
        };
        let processor = self.plugin.activate(|_, _| (), configuration).unwrap();
        self.processor = Some(processor.start_processing().unwrap());
        self.extension::<PluginLatency>()
            .get(&self.plugin.plugin_handle()) as usize
    }

    pub(crate) fn stop(&mut self) {
        if let Some(processor) = self.processor.take() {
            self.plugin.deactivate(processor.stop_processing());
        }
    }

    /// Interleaved stereo.
    pub(crate) fn play(&mut self, part: &Part, frames: usize) -> Vec<f32> {
        self.feed(part, &vec![0.0; 2 * frames])
    }

    pub(crate) fn feed(&mut self, part: &Part, input: &[f32]) -> Vec<f32> {
        let (mut heard, mut next) = (Vec::new(), part.0.iter().peekable());
        let [mut input_ports, mut output_ports] = [(); 2].map(|()| AudioPorts::with_capacity(2, 1));
        for block in input.chunks(2 * self.block) {
            let (start, frames) = (heard.len() / 2, block.len() / 2);
            let (mut events, mut answers) = (EventBuffer::new(), EventBuffer::with_capacity(64));
            while let Some((frame, make)) = next.next_if(|(frame, _)| *frame < start + frames) {
                make((frame - start) as u32, &mut events);
            }
            let mut inputs = [0, 1].map(|index| side(block, index));
            let mut outputs = [(); 2].map(|()| vec![f32::NAN; frames]);
            let channels =
                AudioPortBufferType::f32_input_only(inputs.iter_mut().map(InputChannel::variable));
            let input = input_ports.with_input_buffers([AudioPortBuffer {
                latency: 0,
                channels,
            }]);
            let channels =
                AudioPortBufferType::f32_output_only(outputs.iter_mut().map(Vec::as_mut_slice));
            let mut output = output_ports.with_output_buffers([AudioPortBuffer {
                latency: 0,
                channels,
            }]);
            let processor = self.processor.as_mut().unwrap();
            (processor.process(
                &input,
                &mut output,
                &events.as_input(),
                &mut answers.as_output(),
                None,
                None,
            ))
            .unwrap();
            heard.extend((0..frames).flat_map(|frame| [outputs[0][frame], outputs[1][frame]]));
            self.recorded.extend(answers.iter().filter_map(automation));
            if self.heard().wants_callback.swap(false, SeqCst) {
                self.plugin.call_on_main_thread_callback();
            }
        }
        heard
    }

    /// From a new activation, with the latency taken off.
    pub(crate) fn bounce(&mut self, rate: u32, part: &Part, frames: usize) -> Vec<f32> {
        let latency = self.start(rate);
        self.play(part, frames + latency).split_off(2 * latency)
    }

    pub(crate) fn save(&mut self) -> Vec<u8> {
        let (state, mut bytes) = (self.extension::<PluginState>(), Vec::new());
        state
            .save(&self.plugin.plugin_handle(), &mut bytes)
            .unwrap();
        bytes
    }

    /// Returns whether it was taken.
    pub(crate) fn load(&mut self, mut bytes: &[u8]) -> bool {
        let state = self.extension::<PluginState>();
        state.load(&self.plugin.plugin_handle(), &mut bytes).is_ok()
    }

    /// The JSON of its state.
    pub(crate) fn state(&mut self) -> Value {
        let bytes = self.save();
        serde_json::from_slice(bytes.split(|&byte| byte == b'\n').nth(1).unwrap()).unwrap()
    }

    /// Loads its own state with a change, and with no sounds.
    pub(crate) fn change(&mut self, change: impl FnOnce(&mut Value)) {
        let mut state = self.state();
        change(&mut state);
        assert!(self.load(&seal(&state, &[])), "{:?}", self.heard().log);
    }

    /// Each parameter's id and name.
    pub(crate) fn parameters(&mut self) -> Vec<(u32, String)> {
        let (params, plugin) = (
            self.extension::<PluginParams>(),
            self.plugin.plugin_handle(),
        );
        let describe = |index| {
            let mut buffer = ParamInfoBuffer::new();
            let info = params.get_info(&plugin, index, &mut buffer).unwrap();
            (info.id.get(), String::from_utf8_lossy(info.name).into())
        };
        (0..params.count(&plugin)).map(describe).collect()
    }

    pub(crate) fn value(&mut self, id: u32) -> f64 {
        let params = self.extension::<PluginParams>();
        params
            .get_value(&self.plugin.plugin_handle(), id.into())
            .unwrap()
    }
}

impl Drop for Track {
    fn drop(&mut self) {
        self.stop();
    }
}

fn automation(event: &UnknownEvent) -> Option<(u32, String)> {
    let (id, step) = match event.as_core_event()? {
        CoreEventSpace::ParamGestureBegin(event) => (event.param_id(), "begin".into()),
        CoreEventSpace::ParamValue(event) => (event.param_id(), event.value().to_string()),
        CoreEventSpace::ParamGestureEnd(event) => (event.param_id(), "end".into()),
        _ => return None,
    };
    Some((id?.get(), step))
}

/// A state, as the manual describes it.
pub(crate) fn seal(json: &Value, sounds: &[u8]) -> Vec<u8> {
    let body = [format!("{json}\n").as_bytes(), sounds].concat();
    let head = format!("cymatic-state 1 {:08x}\n", crc32fast::hash(&body));
    [head.into_bytes(), body].concat()
}

/// The left or the right of interleaved stereo.
pub(crate) fn side(sound: &[f32], index: usize) -> Vec<f32> {
    sound.iter().skip(index).step_by(2).copied().collect()
}
