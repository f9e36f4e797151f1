//! Finds the instruction sets of an x86-64 CPU.
//!
//! A virtual machine traps each `cpuid`, and the standard library's eight or so take as long as an
//! easy search. Two are enough, and glibc has usually made those already.

use std::arch::x86_64::{__cpuid_count, _xgetbv};

/// What both the CPU and the operating system support.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Features {
    /// With FMA.
    pub avx2: bool,
    /// The F and DQ parts.
    pub avx512: bool,
}

/// A word of feature bits.
#[derive(Clone, Copy, Debug)]
enum Word {
    /// ECX of leaf 1.
    Basic,
    /// EBX of leaf 7.
    Extended,
}

pub(super) fn detect() -> Features {
    const FMA_OSXSAVE_AVX: u32 = 1 << 12 | 1 << 27 | 1 << 28;
    // The compiler takes AVX-512 to imply F16C.
    const F16C: u32 = 1 << 29;
    const AVX2: u32 = 1 << 5;
    const AVX512_F_DQ: u32 = 1 << 16 | 1 << 17;
    // The registers that the operating system saves.
    const YMM: u64 = 0x06;
    const ZMM: u64 = 0xe6;

    let read = |word: Word| from_glibc(word).unwrap_or_else(|| from_cpu(word));
    let basic = if cfg!(any(miri, target_env = "sgx")) { 0 } else { read(Word::Basic) };
    if basic & FMA_OSXSAVE_AVX != FMA_OSXSAVE_AVX {
        return Features::default();
    }
    // SAFETY: OSXSAVE says that `xgetbv` is enabled.
    let saved = unsafe { _xgetbv(0) };
    // A CPU with `xgetbv` has leaf 13, and so has leaf 7.
    let extended = read(Word::Extended);
    let avx2 = saved & YMM == YMM && extended & AVX2 != 0;
    let avx512 =
        avx2 && saved & ZMM == ZMM && extended & AVX512_F_DQ == AVX512_F_DQ && basic & F16C != 0;
    Features { avx2, avx512 }
}

fn from_cpu(word: Word) -> u32 {
    // SAFETY: every x86-64 CPU has `cpuid`. Newer compilers need no `unsafe` for it.
    #[allow(unused_unsafe)]
    let leaf = |number: u32| unsafe { __cpuid_count(number, 0) };
    match word {
        Word::Basic => leaf(1).ecx,
        Word::Extended => leaf(7).ebx,
    }
}

/// The copy that glibc 2.33 and later take at start-up. They leave it zero for an unknown vendor.
#[cfg(all(target_os = "linux", target_env = "gnu", not(target_feature = "crt-static")))]
fn from_glibc(word: Word) -> Option<u32> {
    use std::ffi::{c_char, c_uint, c_void};
    /// The result starts with EAX, EBX, ECX and EDX.
    type Leaf = unsafe extern "C" fn(index: c_uint) -> *const [u32; 4];
    unsafe extern "C" {
        fn dlsym(handle: *mut c_void, name: *const c_char) -> Option<Leaf>;
    }

    let (index, register) = match word {
        Word::Basic => (0, 2),
        Word::Extended => (1, 1),
    };
    // SAFETY: a null handle searches the whole program, and a missing name gives null. The type and
    // the indices are those of <sys/platform/x86.h>, whose function returns a pointer to static data.
    let registers =
        unsafe { *dlsym(std::ptr::null_mut(), c"__x86_get_cpuid_feature_leaf".as_ptr())?(index) };
    Some(registers[register]).filter(|&bits| bits != 0)
}

#[cfg(not(all(target_os = "linux", target_env = "gnu", not(target_feature = "crt-static"))))]
fn from_glibc(_: Word) -> Option<u32> {
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn glibc_and_the_cpu_agree_on_the_vector_bits() {
        // Other bits may differ: glibc clears those of some faulty features.
        let basic = (Word::Basic, 1 << 12 | 7 << 27);
        let extended = (Word::Extended, 1 << 5 | 3 << 16);
        for (word, mask) in [basic, extended] {
            if let Some(bits) = from_glibc(word) {
                assert_eq!(bits & mask, from_cpu(word) & mask, "{word:?}");
            }
        }
    }
}
