//! Vector instructions, chosen at run time.
//!
//! A hot loop is written once against [`Lanes`] and compiled for each instruction set. All `unsafe`
//! in this crate is in the x86 code here.

/// Defines lane-wise arithmetic by intrinsics, in a file that says why calling them is sound.
#[cfg(target_arch = "x86_64")]
macro_rules! intrinsics {
    ($vector:ty: $($name:ident $intrinsic:ident),*) => {$(
        #[inline(always)]
        fn $name(self, a: $vector, b: $vector) -> $vector {
            unsafe { $intrinsic(a, b) }
        }
    )*};
}

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod lanes;
mod portable;
mod prefetch;
#[cfg(target_arch = "x86_64")]
mod shuffles;

pub(crate) use lanes::{Lanes, MAX_LANES};
pub(crate) use prefetch::prefetch;

use crate::{Result, model::error::bad_input};

/// A loop to compile for every instruction set.
pub(crate) trait Kernel {
    type Output;

    /// Must be `#[inline(always)]`, like all that it calls, or it is compiled for the baseline CPU.
    fn run<L: Lanes>(self, lanes: L) -> Self::Output;
}

/// An instruction set that this machine has.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cpu {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
}

impl Cpu {
    /// Every path that runs here, the fastest last.
    pub(crate) fn available() -> Vec<Self> {
        let paths = [
            Some(Self::Portable),
            #[cfg(target_arch = "x86_64")]
            avx2::Avx2::detect().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            avx512::Avx512::detect().map(Self::Avx512),
        ];
        paths.into_iter().flatten().collect()
    }

    /// The path that `OLL_CPU` names, or else the fastest.
    pub(crate) fn chosen() -> Result<Self> {
        let paths = Self::available();
        let Some(name) = std::env::var_os("OLL_CPU").filter(|name| !name.is_empty()) else {
            return Ok(paths[paths.len() - 1]);
        };
        paths.iter().copied().find(|path| name == path.name()).ok_or_else(|| {
            let names: Vec<_> = paths.iter().map(|path| path.name()).collect();
            bad_input!("OLL_CPU is `{}`, but this machine has only: {}", name.display(), names.join(", "))
        })
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
        }
    }

    #[inline]
    pub(crate) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self {
            Self::Portable => portable::Portable.run(kernel),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(lanes) => lanes.run(kernel),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(lanes) => lanes.run(kernel),
        }
    }
}
