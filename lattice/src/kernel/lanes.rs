//! Sixteen cells at a time, on whichever instruction set the processor has.

use fearless_simd::{Level, SimdBase, SimdFrom, f32x16};

pub(crate) const LANES: usize = 16;

/// One value for each lane, filling one cache line.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C, align(64))]
pub(crate) struct Row(pub(crate) [f32; LANES]);

/// An instruction set that this processor has. The default is the best of them.
#[derive(Clone, Copy, Debug)]
pub struct Simd(Set);

#[derive(Clone, Copy, Debug)]
enum Set {
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    #[cfg(target_arch = "x86_64")]
    Sse(fearless_simd::Sse2),
    #[cfg(not(target_arch = "x86_64"))]
    Native(Level),
}

impl Default for Simd {
    fn default() -> Self {
        Self::available()[0]
    }
}

impl Simd {
    /// Every set that this processor has, the best first.
    pub fn available() -> Vec<Self> {
        let level = Level::new();
        #[cfg(target_arch = "x86_64")]
        let sets = [
            is_x86_feature_detected!("avx512f").then_some(Set::Avx512),
            level.as_avx2().map(Set::Avx2),
            level.as_sse2().map(Set::Sse),
        ];
        #[cfg(not(target_arch = "x86_64"))]
        let sets = [Some(Set::Native(level))];
        sets.into_iter().flatten().map(Self).collect()
    }

    /// Such as `AVX2`.
    pub fn name(self) -> &'static str {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Set::Avx512 => "AVX-512",
            #[cfg(target_arch = "x86_64")]
            Set::Avx2(_) => "AVX2",
            #[cfg(target_arch = "x86_64")]
            Set::Sse(_) => "SSE",
            #[cfg(not(target_arch = "x86_64"))]
            Set::Native(_) => {
                if cfg!(target_arch = "aarch64") {
                    "NEON"
                } else {
                    "portable"
                }
            }
        }
    }

    /// Runs a task compiled for this set.
    pub(crate) fn run(self, task: impl Task) {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: this variant is made only where the feature was detected.
            Set::Avx512 => unsafe { avx512::run(task) },
            #[cfg(target_arch = "x86_64")]
            Set::Avx2(token) => run_portable(token, task),
            #[cfg(target_arch = "x86_64")]
            Set::Sse(token) => run_portable(token, task),
            #[cfg(not(target_arch = "x86_64"))]
            Set::Native(level) => {
                fearless_simd::dispatch!(level, token => run_portable(token, task))
            }
        }
    }
}

/// Work that is compiled once for each instruction set. `run` must be `#[inline(always)]`.
pub(crate) trait Task {
    fn run<L: Lanes>(self, lanes: L);
}

/// The arithmetic that the kernels need. A value of the type proves that the processor has it.
pub(crate) trait Lanes: Copy {
    type Vector: Copy;
    /// The registers that hold one vector. With one, `slide` is quicker than loading across two rows.
    const REGISTERS: usize;
    fn load(self, from: &[f32; LANES]) -> Self::Vector;
    fn store(self, vector: Self::Vector) -> [f32; LANES];
    fn splat(self, value: f32) -> Self::Vector;
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// a × b + c
    fn mul_add(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;
    /// The sixteen lanes from lane `BY` of `low` and `high` laid end to end.
    fn slide<const BY: usize>(self, low: Self::Vector, high: Self::Vector) -> Self::Vector;

    /// The sum of the lanes.
    #[inline(always)]
    fn total(self, vector: Self::Vector) -> f32 {
        let halves = self.add(vector, self.slide::<8>(vector, vector));
        let [a, b, c, d, ..] = self.store(self.add(halves, self.slide::<4>(halves, halves)));
        (a + c) + (b + d)
    }
}

/// Makes the compiler keep a pointer in a register, where it would keep a base and an index.
///
/// On x86 an operand with an index takes a second slot in the decoder, which is what limits the kernels.
#[inline(always)]
pub(super) fn pinned<T>(pointer: *const T) -> *const T {
    #[cfg(target_arch = "x86_64")]
    let pointer = {
        let mut same = pointer;
        // SAFETY: there is no instruction.
        unsafe {
            std::arch::asm!("/* {} */", inout(reg) same, options(pure, readonly, nostack, preserves_flags))
        };
        same
    };
    pointer
}

#[inline(never)]
fn run_portable<S: fearless_simd::Simd>(token: S, task: impl Task) {
    token.vectorize(
        #[inline(always)]
        || task.run(Portable(token)),
    );
}

#[derive(Clone, Copy)]
struct Portable<S>(S);

impl<S: fearless_simd::Simd> Lanes for Portable<S> {
    type Vector = f32x16<S>;
    const REGISTERS: usize = LANES / <S::f32s as SimdBase<S>>::LEN;

    #[inline(always)]
    fn load(self, from: &[f32; LANES]) -> Self::Vector {
        f32x16::simd_from(self.0, *from)
    }
    #[inline(always)]
    fn store(self, vector: Self::Vector) -> [f32; LANES] {
        vector.into()
    }
    #[inline(always)]
    fn splat(self, value: f32) -> Self::Vector {
        f32x16::splat(self.0, value)
    }
    #[inline(always)]
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        a + b
    }
    #[inline(always)]
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        a - b
    }
    #[inline(always)]
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        a * b
    }
    #[inline(always)]
    fn mul_add(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector {
        self.0.mul_add_f32x16(a, b, c)
    }
    #[inline(always)]
    fn slide<const BY: usize>(self, low: Self::Vector, high: Self::Vector) -> Self::Vector {
        self.0.slide_f32x16::<BY>(low, high)
    }
}

/// `fearless_simd` uses AVX-512 only from Ice Lake on, though the kernels need just its foundation.
#[cfg(target_arch = "x86_64")]
mod avx512 {
    use std::arch::x86_64::*;

    use super::{LANES, Lanes, Task};

    #[target_feature(enable = "avx512f")]
    pub(super) fn run(task: impl Task) {
        task.run(Avx512);
    }

    #[derive(Clone, Copy)]
    struct Avx512;

    macro_rules! operations {
        ($(fn $name:ident $(<const $by:ident>)? ($($argument:ident: $kind:ty),*) -> $result:ty $body:block)*) => {$(
            #[inline(always)]
            fn $name $(<const $by: usize>)? (self, $($argument: $kind),*) -> $result {
                // SAFETY: only `run` makes an `Avx512`, and it has the feature.
                unsafe { $body }
            }
        )*};
    }

    impl Lanes for Avx512 {
        type Vector = __m512;
        const REGISTERS: usize = 1;

        operations! {
            fn load(from: &[f32; LANES]) -> __m512 { _mm512_loadu_ps(from.as_ptr()) }
            fn store(vector: __m512) -> [f32; LANES] { std::mem::transmute::<__m512, [f32; LANES]>(vector) }
            fn splat(value: f32) -> __m512 { _mm512_set1_ps(value) }
            fn add(a: __m512, b: __m512) -> __m512 { _mm512_add_ps(a, b) }
            fn sub(a: __m512, b: __m512) -> __m512 { _mm512_sub_ps(a, b) }
            fn mul(a: __m512, b: __m512) -> __m512 { _mm512_mul_ps(a, b) }
            fn mul_add(a: __m512, b: __m512, c: __m512) -> __m512 { _mm512_fmadd_ps(a, b, c) }
            fn slide<const BY>(low: __m512, high: __m512) -> __m512 { align::<BY>(low, high) }
        }
    }

    /// From the intrinsic, the compiler makes a general shuffle, which also needs a register copied.
    #[inline]
    #[target_feature(enable = "avx512f")]
    fn align<const BY: usize>(low: __m512, high: __m512) -> __m512 {
        let aligned;
        // SAFETY: the instruction only reads two registers and writes a third.
        unsafe {
            std::arch::asm!(
                "valignd {}, {}, {}, {by}", lateout(zmm_reg) aligned, in(zmm_reg) high, in(zmm_reg) low,
                by = const BY, options(pure, nomem, nostack, preserves_flags),
            );
        }
        aligned
    }
}
