//! The least of VST3 hosts, beside clack-host.

use std::ptr::{null, null_mut};
use std::time::{Duration, Instant};

use libloading::Library;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComWrapper, Interface};
use windows_sys::Win32::UI::WindowsAndMessaging::*;
use windows_sys::w;

use crate::clack;

const RATE: usize = 48_000;
const BLOCK: usize = 480;

/// One active plug-in. It goes before its library does.
struct Track {
    component: ComPtr<IComponent>,
    processor: ComPtr<IAudioProcessor>,
    _library: Library,
}

impl Track {
    /// The instrument is class 0, and the effect class 1.
    fn new(class: i32) -> Self {
        let path = std::env::current_exe().unwrap();
        // SAFETY: these are VST3's calls in VST3's order, with pointers that outlive them.
        unsafe {
            let library = Library::new(path.with_file_name("cymatic_plugin.dll")).unwrap();
            let init = library.get::<extern "system" fn() -> bool>(b"InitDll");
            assert!(init.unwrap()());
            let get =
                library.get::<extern "system" fn() -> *mut IPluginFactory>(b"GetPluginFactory");
            let factory = ComPtr::from_raw(get.unwrap()()).unwrap();
            let (mut info, mut object) = (std::mem::zeroed(), null_mut());
            assert_eq!(factory.getClassInfo(class, &mut info), kResultOk);
            factory.createInstance(
                info.cid.as_ptr(),
                IComponent::IID.as_ptr().cast(),
                &mut object,
            );
            let component = ComPtr::<IComponent>::from_raw(object.cast()).unwrap();
            let processor = component.cast::<IAudioProcessor>().unwrap();
            let mut setup = ProcessSetup {
                processMode: ProcessModes_::kOffline,
                symbolicSampleSize: SymbolicSampleSizes_::kSample32,
                maxSamplesPerBlock: BLOCK as i32,
                sampleRate: RATE as f64,
            };
            assert_eq!(component.initialize(null_mut()), kResultOk);
            assert_eq!(processor.setupProcessing(&mut setup), kResultOk);
            assert_eq!(component.setActive(1), kResultOk);
            assert_eq!(processor.setProcessing(1), kResultOk);
            Self {
                component,
                processor,
                _library: library,
            }
        }
    }

    /// The left channel, for an input on both, with A4 played at the start.
    fn play(&self, input: &[f32]) -> Vec<f32> {
        let note = ComWrapper::new(Note).to_com_ptr::<IEventList>().unwrap();
        let (mut events, mut heard) = (note.as_ptr(), Vec::new());
        for block in input.chunks(BLOCK) {
            let mut sides = [(); 2].map(|()| block.to_vec());
            let mut channels = sides.each_mut().map(|side| side.as_mut_ptr());
            // SAFETY: all zeros are valid for both, and the channels outlive the call.
            unsafe {
                let (mut bus, mut data): (AudioBusBuffers, ProcessData) = std::mem::zeroed();
                (bus.numChannels, bus.__field0.channelBuffers32) = (2, channels.as_mut_ptr());
                let mut buses = [bus; 2];
                [data.inputs, data.outputs] = buses.each_mut().map(std::ptr::from_mut);
                data.numInputs =
                    (self.component).getBusCount(MediaTypes_::kAudio, BusDirections_::kInput);
                (data.numOutputs, data.numSamples) = (1, block.len() as i32);
                data.processMode = ProcessModes_::kOffline;
                data.inputEvents = std::mem::take(&mut events);
                assert_eq!(self.processor.process(&mut data), kResultOk);
            }
            heard.extend(&sides[0]);
        }
        heard
    }
}

impl Drop for Track {
    fn drop(&mut self) {
        // SAFETY: VST3's calls in VST3's order.
        unsafe {
            self.processor.setProcessing(0);
            self.component.setActive(0);
            self.component.terminate();
        }
    }
}

struct Note;

impl Class for Note {
    type Interfaces = (IEventList,);
}

impl IEventListTrait for Note {
    unsafe fn getEventCount(&self) -> i32 {
        1
    }

    unsafe fn getEvent(&self, _: i32, place: *mut Event) -> tresult {
        // SAFETY: the plug-in gives room for one, and all zeros are a note that begins.
        unsafe {
            place.write(std::mem::zeroed());
            let note = &mut (*place).__field0.noteOn;
            (note.pitch, note.velocity, note.noteId) = (69, 1.0, -1);
        }
        kResultOk
    }

    unsafe fn addEvent(&self, _: *mut Event) -> tresult {
        kResultFalse
    }
}

/// The amplitude of a sound at one frequency.
fn level(sound: &[f32], hertz: usize) -> f64 {
    let (mut real, mut imaginary) = (0.0, 0.0);
    for (frame, &sample) in sound.iter().enumerate() {
        let (sin, cos) = (std::f64::consts::TAU * (hertz * frame) as f64 / RATE as f64).sin_cos();
        real += cos * f64::from(sample);
        imaginary += sin * f64::from(sample);
    }
    2.0 * f64::hypot(real, imaginary) / sound.len() as f64
}

/// The instrument is in tune, the effect rings on after it, and CLAP gives the samples of VST3.
pub(crate) fn play_both_formats() {
    let dry = Track::new(0).play(&[0.0; RATE]);
    let loudest = (400..480).max_by(|&a, &b| level(&dry, a).total_cmp(&level(&dry, b)));
    assert_eq!(loudest, Some(440));
    assert!(level(&dry, 440) > 1e-3);

    let input = [&dry[..RATE / 2], &[0.0; RATE / 2]].concat();
    let wet = Track::new(1).play(&input);
    let tail = &wet[RATE * 3 / 4..];
    assert!(level(tail, 440) > 1e-5 && level(tail, 440) > 10.0 * level(tail, 600));

    let part = clack::Part::default().midi(0, [0x90, 69, 127]);
    for (id, input, expected) in [
        (clack::INSTRUMENT, vec![0.0; RATE], dry),
        (clack::EFFECT, input, wet),
    ] {
        let mut track = clack::Track::new(id);
        track.start(RATE as u32);
        let stereo = Vec::from_iter(input.iter().flat_map(|&sample| [sample; 2]));
        assert!(
            clack::side(&track.feed(&part, &stereo), 0) == expected,
            "{id:?}"
        );
    }
}

/// The editor goes into a host's window, runs and comes out. What it draws is not looked at.
pub(crate) fn open_and_close_the_editor() {
    let track = Track::new(0);
    let controller = track.component.cast::<IEditController>().unwrap();
    // SAFETY: the window outlives the view that is in it, and all zeros are valid where they are used.
    unsafe {
        let view = ComPtr::from_raw(controller.createView(c"editor".as_ptr())).unwrap();
        let (mut size, mut message) = (std::mem::zeroed(), std::mem::zeroed());
        assert_eq!(view.getSize(&mut size), kResultOk);
        let (style, none) = (WS_POPUP | WS_VISIBLE | WS_CLIPCHILDREN, null_mut());
        let (class, title) = (w!("Static"), w!("Cymatic"));
        let (width, height) = (size.right, size.bottom);
        let window = CreateWindowExW(
            0,
            class,
            title,
            style,
            0,
            0,
            width,
            height,
            none,
            none,
            none,
            null(),
        );
        assert_eq!(view.attached(window, c"HWND".as_ptr()), kResultOk);
        let start = Instant::now();
        while start.elapsed() < Duration::from_secs(5) {
            match PeekMessageW(&mut message, none, 0, 0, PM_REMOVE) {
                0 => std::thread::sleep(Duration::from_millis(10)),
                _ => _ = DispatchMessageW(&message),
            }
        }
        assert_eq!(view.removed(), kResultOk);
        DestroyWindow(window);
    }
}
