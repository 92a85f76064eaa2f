//! The instruction sets, and the few operations that pulp has no common name for.
//!
//! pulp takes AVX-512 wherever its five basic extensions exist. Crates that ask for all of Ice Lake
//! fall back to AVX2 on older servers, and in virtual machines that hide one flag.

use pulp::bytemuck::{bytes_of, cast_slice, cast_slice_mut};
use pulp::{Scalar, Simd};

pub(crate) trait Isa: Simd {
    #[inline(always)]
    fn any(self, mask: Self::m64s) -> bool {
        bytes_of(&mask).iter().any(|&byte| byte != 0)
    }

    /// The lanes of two vectors in turn.
    #[inline(always)]
    fn interleave(self, pair: [Self::f64s; 2]) -> [Self::f64s; 2] {
        let (mut mixed, lanes) = (pair, cast_slice::<_, f64>(&pair));
        for (k, lane) in cast_slice_mut(&mut mixed).iter_mut().enumerate() {
            *lane = lanes[k % 2 * Self::F64_LANES + k / 2];
        }
        mixed
    }

    /// Starts to bring a number's cache line near.
    #[inline(always)]
    fn prefetch(self, _: &f64) {}
}

impl Isa for Scalar {}

#[cfg(target_arch = "aarch64")]
impl Isa for pulp::aarch64::Neon {}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::_MM_HINT_T1;

    use pulp::cast;
    use pulp::x86::{V3, V4};

    impl super::Isa for V3 {
        #[inline(always)]
        fn any(self, mask: Self::m64s) -> bool {
            self.avx._mm256_movemask_pd(cast(mask)) != 0
        }

        #[inline(always)]
        fn interleave(self, [a, b]: [Self::f64s; 2]) -> [Self::f64s; 2] {
            let even = self.avx._mm256_unpacklo_pd(cast(a), cast(b));
            let odd = self.avx._mm256_unpackhi_pd(cast(a), cast(b));
            [
                cast(self.avx._mm256_permute2f128_pd::<0x20>(even, odd)),
                cast(self.avx._mm256_permute2f128_pd::<0x31>(even, odd)),
            ]
        }

        #[inline(always)]
        fn prefetch(self, number: &f64) {
            self.sse._mm_prefetch::<_MM_HINT_T1>(std::ptr::from_ref(number).cast());
        }
    }

    impl super::Isa for V4 {
        #[inline(always)]
        fn any(self, mask: Self::m64s) -> bool {
            mask.0 != 0
        }

        #[inline(always)]
        fn interleave(self, [a, b]: [Self::f64s; 2]) -> [Self::f64s; 2] {
            let (low, high) = ([0u64, 8, 1, 9, 2, 10, 3, 11], [4u64, 12, 5, 13, 6, 14, 7, 15]);
            [
                cast(self.avx512f._mm512_permutex2var_pd(cast(a), cast(low), cast(b))),
                cast(self.avx512f._mm512_permutex2var_pd(cast(a), cast(high), cast(b))),
            ]
        }

        #[inline(always)]
        fn prefetch(self, number: &f64) {
            (*self).prefetch(number);
        }
    }
}

/// Work that is generic over the instruction set. `run` must be `#[inline(always)]`.
pub(crate) trait Job {
    type Output;

    fn run<S: Isa>(self, simd: S) -> Self::Output;
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Level {
    #[cfg(target_arch = "x86_64")]
    Avx512(pulp::x86::V4),
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
    #[cfg(target_arch = "aarch64")]
    Neon(pulp::aarch64::Neon),
    Portable,
}

impl Level {
    /// Those that this processor has, widest first.
    pub(crate) fn available() -> impl Iterator<Item = Self> {
        let levels = [
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V4::try_new().map(Self::Avx512),
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V3::try_new().map(Self::Avx2),
            #[cfg(target_arch = "aarch64")]
            pulp::aarch64::Neon::try_new().map(Self::Neon),
            Some(Self::Portable),
        ];
        levels.into_iter().flatten()
    }

    pub(crate) fn best() -> Self {
        Self::available().next().unwrap_or(Self::Portable)
    }

    pub(crate) fn run<J: Job>(self, job: J) -> J::Output {
        fn on<S: Isa, J: Job>(simd: S, job: J) -> J::Output {
            simd.vectorize(
                #[inline(always)]
                move || job.run(simd),
            )
        }
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(simd) => on(simd, job),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(simd) => on(simd, job),
            #[cfg(target_arch = "aarch64")]
            Self::Neon(simd) => on(simd, job),
            Self::Portable => on(Scalar, job),
        }
    }
}
