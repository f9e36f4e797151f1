//! Calls of functions that the module does not define.

use super::instruction::format_of;
use super::intrinsic::base_name;
use super::library::without_suffix;
use super::lowering::Lowering;
use super::value::Value;
use crate::bits::Step;
use crate::ir::{Call, Flags, Type};

impl Lowering<'_> {
    /// An intrinsic, or a function of the math library.
    pub fn call_outside(
        &mut self,
        name: &str,
        (call, flags): (&Call, Flags),
        args: &[Value],
    ) -> Step<Value> {
        let unknown = || format!("a call of `{:#}`", rustc_demangle::demangle(name));
        if let ("memcmp" | "bcmp", [a, b, length], Type::Integer(32)) = (name, args, &call.returns)
        {
            return self.compare_bytes(name == "memcmp", [a, b], length).map(Into::into);
        }
        let (first, base) =
            (call.arguments.first().map_or(&Type::Void, |(it, _)| &it.ty), base_name(name));
        let function = match &base {
            Some(base) => Some(&**base),
            None => format_of(first)
                .ok()
                .filter(|_| call.returns == *first)
                .and_then(|format| without_suffix(name, format)),
        };
        let function = function.ok_or_else(unknown)?;
        // The model lets a least or a greatest of two zeros be either, which is all that `nsz`
        // frees there.
        let is_extremum = function.starts_with("min") || function.starts_with("max");
        let flags = Flags { nsz: flags.nsz && !is_extremum, ..flags };
        if let Some(value) = self.float_function(function, flags, args, first)? {
            // An intrinsic may become a call of its namesake, which the module must then leave to
            // the library.
            let namesake =
                format!("{function}{}", if first.lane().bits() == 32 { "f" } else { "" });
            let is_own = self.module.defines(&namesake);
            return if is_own {
                Err(format!("{}, beside a function `{namesake}` of the program's own", unknown()))
            } else {
                Ok(value)
            };
        }
        let value = match (base.as_deref(), function.strip_prefix("x86.")) {
            (None, _) => None,
            _ if flags != Flags::default() => None,
            (_, Some(name)) => self.x86(name, call, args)?,
            (Some(name), None) => self.intrinsic(name, call, args)?,
        };
        value.ok_or_else(unknown)
    }
}
