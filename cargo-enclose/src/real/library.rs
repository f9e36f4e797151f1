//! Calls into a library that the build has linked. This is the only `unsafe` code of the command.
#![allow(
    unsafe_code,
    reason = "there is no safe way to call a function that is loaded at run time"
)]

use crate::contract::{Description, leaves_of};
use std::path::Path;

type Entry = unsafe extern "C" fn(*mut u128, *mut u128);
type Sink = unsafe extern "C" fn(*mut Vec<String>, *const u8, usize);

pub struct Library(libloading::Library);

/// A function of a library, with how many slots it reads and writes.
pub struct Function<'a> {
    entry: libloading::Symbol<'a, Entry>,
    inputs: usize,
    outputs: usize,
}

unsafe extern "C" fn push_field(fields: *mut Vec<String>, text: *const u8, length: usize) {
    // SAFETY: The harness passes back the pointer that it was given, with the parts of a `str`.
    unsafe {
        (*fields)
            .push(String::from_utf8_lossy(std::slice::from_raw_parts(text, length)).into_owned())
    }
}

impl Library {
    pub fn open(path: &Path) -> Result<Self, libloading::Error> {
        // SAFETY: It is the user's own code, which they asked to have run, and the driver defines
        // `enclose_start` with this type.
        unsafe {
            let library = libloading::Library::new(path)?;
            library.get::<extern "C" fn()>(b"enclose_start")?();
            Ok(Self(library))
        }
    }

    /// A proof's description, and its function unless that takes or gives more than numbers.
    pub fn proof(&self, symbol: &str) -> Option<(Description, Option<Function<'_>>)> {
        let mut fields = Vec::new();
        // SAFETY: The harness defines the symbol with this type.
        unsafe {
            let describe = self.0.get::<unsafe extern "C" fn(Sink, *mut Vec<String>)>(
                format!("{symbol}_describe").as_bytes(),
            );
            describe.ok()?(push_field, &mut fields);
        }
        let mut description = Description::from_fields(fields)?;
        if let Some(values) =
            self.function(&format!("{symbol}_values"), ["()", &description.value_types])
        {
            description.value_slots = values.call(&mut [], 1);
        }
        let function =
            self.function(symbol, [&description.parameter_types, &description.result_type]);
        Some((description, function))
    }

    fn function(&self, symbol: &str, types: [&str; 2]) -> Option<Function<'_>> {
        let [inputs, outputs] = types.map(|ty| leaves_of(ty, "").ok().map(|leaves| leaves.len()));
        // SAFETY: The harness defines the symbol with this type.
        let entry = unsafe { self.0.get(symbol.as_bytes()) }.ok()?;
        Some(Function { entry, inputs: inputs?, outputs: outputs? })
    }
}

impl Function<'_> {
    /// The slots of the results of so many runs, from those of their parameters.
    pub fn call(&self, inputs: &mut [u128], runs: usize) -> Vec<u128> {
        assert_eq!(inputs.len(), self.inputs * runs);
        let (mut outputs, entry) = (vec![0; self.outputs * runs], *self.entry);
        for run in 0..runs {
            let (inputs, outputs) =
                (&mut inputs[run * self.inputs..], &mut outputs[run * self.outputs..]);
            // SAFETY: There is a slot for each number in the types that the function has told of
            // itself.
            unsafe { entry(inputs.as_mut_ptr(), outputs.as_mut_ptr()) };
        }
        outputs
    }
}
