//! Parses types, operands and attributes.

use super::literal::literal;
use super::module::{Module, metadata_number};
use super::syntax::{Flags, Label, Operand, Promises, Register, Typed};
use super::tokens::{Read, Tokens, bare, unescape, unknown};
use super::types::Type;
use enclose_runtime::roundoff::Format;
use std::collections::HashMap;

const MAX_INTEGER_BITS: u32 = 128;
const MAX_LANES: u64 = 256;
/// How deep types and constants may nest.
const MAX_NESTING: u32 = 64;

/// Attributes that only describe how a value is passed, or what is done with the memory behind it.
const PASSING: &str = "align captures dead_on_return dead_on_unwind dereferenceable \
    dereferenceable_or_null immarg initializes inreg noalias nocapture nofree readnone readonly \
    returned signext sret writable writeonly zeroext allocalign allocptr fastcc ccc coldcc \
    preserve_mostcc";

/// The names of the classes of floats, and their bits in a mask.
const CLASSES: [(&str, u32); 16] = [
    ("all", 0x3ff),
    ("nan", 0x3),
    ("snan", 0x1),
    ("qnan", 0x2),
    ("inf", 0x204),
    ("ninf", 0x4),
    ("pinf", 0x200),
    ("norm", 0x108),
    ("nnorm", 0x8),
    ("pnorm", 0x100),
    ("sub", 0x90),
    ("nsub", 0x10),
    ("psub", 0x80),
    ("zero", 0x60),
    ("nzero", 0x20),
    ("pzero", 0x40),
];

/// The local names of a function.
#[derive(Default)]
pub struct Names<'a> {
    pub registers: HashMap<&'a str, Register>,
    pub labels: HashMap<&'a str, Label>,
    /// The registers that have been read since this was last emptied.
    pub read: Vec<Register>,
}

impl<'a> Names<'a> {
    pub fn register(&mut self, token: &'a str) -> Register {
        let next = self.registers.len();
        *self.registers.entry(bare(token)).or_insert(next)
    }
}

pub struct Parser<'a, 'n> {
    pub module: &'a Module,
    pub tokens: Tokens<'a>,
    pub names: &'n mut Names<'a>,
    depth: u32,
}

impl<'a, 'n> Parser<'a, 'n> {
    pub fn new(module: &'a Module, text: &'a str, names: &'n mut Names<'a>) -> Self {
        Self { module, tokens: Tokens::new(text), names, depth: 0 }
    }

    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        self.depth += 1;
        let found = if self.depth > MAX_NESTING {
            Err("a type or a constant so deep".to_owned())
        } else {
            read(self)
        };
        self.depth -= 1;
        found
    }

    /// Reads items with commas between them, up to a closing bracket.
    pub fn list<T>(
        &mut self,
        close: &str,
        mut item: impl FnMut(&mut Self) -> Read<T>,
    ) -> Read<Vec<T>> {
        let mut items = Vec::new();
        while !self.tokens.eat(close) {
            if !items.is_empty() {
                self.tokens.expect(",")?;
            }
            items.push(self.nested(&mut item)?);
        }
        Ok(items)
    }

    /// Reads text from elsewhere in the module.
    fn detour<T>(&mut self, text: &'a str, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        let rest = std::mem::replace(&mut self.tokens, Tokens::new(text));
        let found = self.nested(read);
        self.tokens = rest;
        found
    }

    pub fn ty(&mut self) -> Read<Type> {
        Ok(match self.tokens.take() {
            "void" => Type::Void,
            "float" => Type::Float(Format::F32),
            "double" => Type::Float(Format::F64),
            "ptr" => Type::Pointer,
            "{" => Type::Struct { fields: self.list("}", Self::ty)?.into(), is_packed: false },
            "<" if self.tokens.eat("{") => {
                let fields = self.list("}", Self::ty)?.into();
                self.tokens.expect(">")?;
                Type::Struct { fields, is_packed: true }
            }
            "<" => match self.repeated(">")? {
                (lanes @ 1..=MAX_LANES, lane) if lane.bits() > 0 => {
                    Type::Vector(lanes, lane.into())
                }
                _ => return Err("a vector so long".to_owned()),
            },
            "[" => {
                self.repeated("]").map(|(length, element)| Type::Array(length, element.into()))?
            }
            name if name.starts_with('%') => {
                let text = self.module.named_type(bare(name)).ok_or_else(|| unknown(name))?;
                self.detour(text, |this| {
                    this.tokens.take();
                    this.tokens.expect("=").and(this.tokens.expect("type"))?;
                    this.ty()
                })?
            }
            word => match word.strip_prefix('i').and_then(|bits| bits.parse().ok()) {
                Some(bits @ 1..=MAX_INTEGER_BITS) => Type::Integer(bits),
                _ => return Err(unknown(word)),
            },
        })
    }

    fn repeated(&mut self, close: &str) -> Read<(u64, Type)> {
        let length = self.tokens.number()?;
        self.tokens.expect("x")?;
        let element = self.nested(Self::ty)?;
        self.tokens.expect(close).map(|()| (length, element))
    }

    pub fn typed(&mut self) -> Read<Typed> {
        let ty = self.ty()?;
        self.operand(ty)
    }

    pub fn operand(&mut self, ty: Type) -> Read<Typed> {
        let operand = match self.tokens.take() {
            "zeroinitializer" | "null" | "false" => Operand::Zero,
            "true" => Operand::Bits(1),
            "undef" => Operand::Undef,
            "poison" => Operand::Poison,
            "{" => Operand::Aggregate(self.list("}", Self::typed)?),
            "[" => Operand::Aggregate(self.list("]", Self::typed)?),
            "<" if self.tokens.eat("{") => {
                let fields = self.list("}", Self::typed)?;
                self.tokens.expect(">").map(|()| Operand::Aggregate(fields))?
            }
            "<" => Operand::Aggregate(self.list(">", Self::typed)?),
            "splat" => {
                self.tokens.expect("(")?;
                let lane = self.nested(Self::typed)?;
                self.tokens.expect(")").map(|()| Operand::Splat(lane.into()))?
            }
            word @ ("getelementptr" | "inttoptr" | "ptrtoint" | "bitcast") => {
                Operand::Expression(self.nested(|this| this.expression(word))?.into())
            }
            name if name.starts_with('%') => {
                let register = self.names.register(name);
                self.names.read.push(register);
                Operand::Local(register)
            }
            name if name.starts_with('@') => Operand::Global(bare(name).to_owned()),
            text if text.starts_with("c\"") => Operand::Bytes(unescape(text)?),
            word => Operand::Bits(literal(word, &mut self.tokens, &ty)?),
        };
        Ok(Typed { ty, operand })
    }

    /// The bits of a typed integer constant.
    pub fn integer(&mut self) -> Read<u128> {
        match self.typed()?.operand {
            Operand::Bits(bits) => Ok(bits),
            Operand::Zero => Ok(0),
            _ => Err("an operand that is no integer constant".to_owned()),
        }
    }

    pub fn label(&mut self) -> Read<Label> {
        let name = self.tokens.take();
        self.names.labels.get(bare(name)).copied().ok_or_else(|| unknown(name))
    }

    /// Reads those of these flags that come next. Any other is then an unknown word.
    pub fn flags(&mut self, allowed: &str) -> Flags {
        let mut flags = Flags::default();
        while allowed.split_whitespace().any(|word| word == self.tokens.peek()) {
            *match self.tokens.take() {
                "nuw" => &mut flags.nuw,
                "nsw" | "nusw" => &mut flags.nsw,
                "exact" => &mut flags.exact,
                "disjoint" => &mut flags.disjoint,
                "nneg" => &mut flags.nneg,
                "samesign" => &mut flags.samesign,
                "inbounds" => &mut flags.inbounds,
                "nnan" => &mut flags.nnan,
                "ninf" => &mut flags.ninf,
                _ => &mut flags.nsz,
            } = true;
        }
        flags
    }

    /// Reads the attributes of a parameter or a result.
    pub fn attributes(&mut self) -> Read<Promises> {
        let mut promises = Promises::default();
        loop {
            let before = self.tokens.clone();
            match self.tokens.take() {
                "noundef" => promises.noundef = true,
                "nonnull" => promises.nonnull = true,
                "range" => {
                    self.tokens.expect("(")?;
                    let ty = self.ty()?;
                    let ends =
                        self.list(")", |this| literal(this.tokens.take(), &mut this.tokens, &ty))?;
                    promises.ranges = pairs(&ends)?;
                }
                "nofpclass" => {
                    self.tokens.expect("(")?;
                    while !self.tokens.eat(")") {
                        let name = self.tokens.take();
                        promises.nofpclass |= CLASSES
                            .iter()
                            .find(|class| class.0 == name)
                            .ok_or_else(|| unknown(name))?
                            .1;
                    }
                }
                "align" => _ = self.tokens.number::<u64>()?,
                word if PASSING.split(' ').any(|known| known == word) => self.tokens.skip_group(),
                _ => {
                    self.tokens = before;
                    return Ok(promises);
                }
            }
        }
    }

    /// The ranges in the metadata that this token refers to.
    pub fn ranges(&mut self, reference: &str) -> Read<Vec<(u128, u128)>> {
        let text = metadata_number(reference).and_then(|number| self.module.metadata(number));
        let (_, list) =
            text.and_then(|text| text.split_once('{')).ok_or_else(|| unknown(reference))?;
        pairs(&self.detour(list, |this| this.list("}", Self::integer))?)
    }
}

fn pairs(ends: &[u128]) -> Read<Vec<(u128, u128)>> {
    match ends.as_chunks() {
        (pairs @ [_, ..], []) => Ok(pairs.iter().map(|&[lo, hi]| (lo, hi)).collect()),
        _ => Err(unknown("range")),
    }
}
