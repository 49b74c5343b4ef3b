//! The one thing that this crate asks of a source of sound.

/// How a [`Renderer`] takes and gives sound. It stays the same for the renderer's life.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Format {
    /// Frames a second. Files and devices at other rates are resampled.
    pub rate: u32,
    /// Input channels; 0 for none.
    pub inputs: usize,
    /// Output channels; at least 1.
    pub outputs: usize,
    /// Frames by which the output is late. They are dropped from the start.
    pub latency: usize,
}

/// Makes sound in blocks. Live, its methods must not allocate, free, lock or wait.
pub trait Renderer {
    /// Its rate and channels.
    fn format(&self) -> Format;

    /// Overwrites `output` with the next frames, at most 1024, given as many frames of `input`.
    fn render(&mut self, input: &[f32], output: &mut [f32]);

    /// Whether more sound may follow a quiet spell, which makes a render wait longer for it.
    fn is_ringing(&self) -> bool {
        false
    }

    /// Whether it waits for other threads after all. Live, it then runs two blocks ahead on a
    /// thread of its own, so that a late worker never stalls the device.
    fn waits_for_workers(&self) -> bool {
        false
    }

    /// Says, between blocks, whether they have a deadline. One that can foresee its cost then
    /// does less rather than be late. Until it is told, they have none.
    fn keep_time(&mut self, _is_live: bool) {}

    /// Called live, between blocks, for as long as rendering takes nearly all the time there is.
    fn lighten(&mut self) {}
}

macro_rules! forward {
    ($pointer:ty) => {
        impl<R: Renderer + ?Sized> Renderer for $pointer {
            fn format(&self) -> Format {
                (**self).format()
            }
            fn render(&mut self, input: &[f32], output: &mut [f32]) {
                (**self).render(input, output);
            }
            fn is_ringing(&self) -> bool {
                (**self).is_ringing()
            }
            fn waits_for_workers(&self) -> bool {
                (**self).waits_for_workers()
            }
            fn keep_time(&mut self, is_live: bool) {
                (**self).keep_time(is_live);
            }
            fn lighten(&mut self) {
                (**self).lighten();
            }
        }
    };
}
forward!(&mut R);
forward!(Box<R>);
