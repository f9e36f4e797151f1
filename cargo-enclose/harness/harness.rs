//! The crate through which `#[proof]` exports a function. `cargo enclose` compiles it for each
//! build.
//!
//! It has no `std`: that would give the floats of a `no_std` crate other methods than they have
//! when it ships. Each number passes in a slot of its own, by a volatile access, so that LLVM
//! merges none.
#![no_std]

use core::marker::PhantomData;

/// Numbers, `bool`s, and arrays and tuples of them.
#[diagnostic::on_unimplemented(message = "a proof's attribute can only name numbers, not `{Self}`")]
pub trait Numbers {
    /// Reads itself from the next slots.
    ///
    /// # Safety
    ///
    /// There is a slot for each of its numbers.
    unsafe fn read(next: &mut *mut u128) -> Self;

    /// Writes itself to the next slots.
    ///
    /// # Safety
    ///
    /// There is a slot for each of its numbers.
    unsafe fn write(self, next: &mut *mut u128);
}

fn take<T>(next: &mut *mut u128) -> *mut T {
    core::mem::replace(next, next.wrapping_add(1)).cast()
}

macro_rules! numbers {
    ($($number:ty)*) => {$(
        impl Numbers for $number {
            #[inline]
            unsafe fn read(next: &mut *mut u128) -> Self {
                // SAFETY: The caller has the slot, and no number is larger or more aligned than
                // one.
                unsafe { take::<Self>(next).read_volatile() }
            }

            #[inline]
            unsafe fn write(self, next: &mut *mut u128) {
                // SAFETY: Likewise.
                unsafe { take::<Self>(next).write_volatile(self) }
            }
        }
    )*};
}

numbers!(f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

impl Numbers for bool {
    #[inline]
    unsafe fn read(next: &mut *mut u128) -> Self {
        // SAFETY: The caller has the slot.
        unsafe { u8::read(next) != 0 }
    }

    #[inline]
    unsafe fn write(self, next: &mut *mut u128) {
        // SAFETY: The caller has the slot.
        unsafe { u8::from(self).write(next) }
    }
}

impl<T: Numbers, const N: usize> Numbers for [T; N] {
    #[inline]
    unsafe fn read(next: &mut *mut u128) -> Self {
        // SAFETY: The caller has the slots of each element.
        core::array::from_fn(|_| unsafe { T::read(next) })
    }

    #[inline]
    unsafe fn write(self, next: &mut *mut u128) {
        for element in self {
            // SAFETY: Likewise.
            unsafe { element.write(next) }
        }
    }
}

macro_rules! tuples {
    ($($part:ident)*) => {
        #[allow(non_snake_case, unused, clippy::unused_unit)]
        impl<$($part: Numbers),*> Numbers for ($($part,)*) {
            #[inline]
            unsafe fn read(next: &mut *mut u128) -> Self {
                // SAFETY: The caller has the slots of each part.
                unsafe { ($($part::read(next),)*) }
            }

            #[inline]
            unsafe fn write(self, next: &mut *mut u128) {
                let ($($part,)*) = self;
                // SAFETY: Likewise.
                unsafe { $($part.write(next);)* }
            }
        }
        tuples!(@ $($part)*);
    };
    (@ $first:ident $($rest:ident)*) => { tuples!($($rest)*); };
    (@) => {};
}

tuples!(A B C D E F G H I J K L M N O P);

/// A function from one list of parameters.
pub struct Call<F, A, R>(F, PhantomData<(A, R)>);

impl<F: FnOnce(A) -> R, A, R> Call<F, A, R> {
    pub fn new(function: F) -> Self {
        Self(function, PhantomData)
    }

    pub fn types(&self) -> [&'static str; 2] {
        [core::any::type_name::<A>(), core::any::type_name::<R>()]
    }
}

impl<F: FnOnce(A) -> R, A: Numbers, R: Numbers> Call<F, A, R> {
    /// # Safety
    ///
    /// There is a slot for each number of the parameters, and for each of the result.
    #[inline]
    pub unsafe fn run(self, mut inputs: *mut u128, mut outputs: *mut u128) {
        // SAFETY: The caller has the slots.
        unsafe { self.0(A::read(&mut inputs)).write(&mut outputs) }
    }
}

/// Stands in for `run` where a type is not [`Numbers`], so that one such proof fails no build. Its
/// types then make it unsupported, and it is never run.
pub trait NotNumbers: Sized {
    fn run(self, _: *mut u128, _: *mut u128) {}
}

impl<F, A, R> NotNumbers for Call<F, A, R> {}

/// Gives a text to the caller.
pub type Sink = unsafe extern "C" fn(*mut (), *const u8, usize);

/// Exports a function, the Rust values that its attribute names, and a description of both.
#[macro_export]
macro_rules! proof {
    ($symbol:literal, $name:literal, $call:expr, $values:expr, [$($field:literal),*]) => {
        const _: () = {
            #[unsafe(export_name = $symbol)]
            unsafe extern "C" fn __enclose_run(inputs: *mut u128, outputs: *mut u128) {
                use $crate::NotNumbers as _;
                // SAFETY: `cargo enclose` makes the slots from the description.
                unsafe { $crate::Call::new($call).run(inputs, outputs) }
            }

            #[unsafe(export_name = ::core::concat!($symbol, "_values"))]
            unsafe extern "C" fn __enclose_values(_: *mut u128, mut outputs: *mut u128) {
                // SAFETY: Likewise.
                unsafe { $crate::Numbers::write($values, &mut outputs) }
            }

            #[unsafe(export_name = ::core::concat!($symbol, "_describe"))]
            unsafe extern "C" fn __enclose_describe(sink: $crate::Sink, context: *mut ()) {
                let name = ::core::concat!(::core::module_path!(), "::", $name);
                let ([parameters, result], line) = ($crate::Call::new($call).types(), ::core::concat!(::core::line!()));
                let values = $crate::Call::new(|()| $values).types()[1];
                for field in [name, ::core::file!(), line, parameters, result, values, $($field),*] {
                    // SAFETY: The sink is that of this context, and only reads the text.
                    unsafe { sink(context, field.as_ptr(), field.len()) }
                }
            }
        };
    };
}
